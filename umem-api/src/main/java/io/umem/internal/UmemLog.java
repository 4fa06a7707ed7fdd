package io.umem.internal;

import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * The library's log, under the name {@code io.umem}. SLF4J is first touched by the first message. With no binding it
 * would print a complaint of its own and drop ours, so warnings and errors then go to standard error.
 */
public final class UmemLog {
    /** Several times what the classes that the first message initializes leave on the Java heap. */
    private static final int ROOM = 256 << 10;

    /** A race can only cause a second check. */
    private static boolean hasWarned;

    @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the allocation.
    private static volatile byte @Nullable [] probe;

    /** Not in a holder class, whose initializer could never run again after a failure. */
    private static volatile @Nullable Logger logger;

    private static volatile boolean looked;

    private static volatile @Nullable String deferred;

    private UmemLog() {}

    public static void info(String message) {
        log(Level.INFO, message, null);
    }

    public static void warn(String message) {
        log(Level.WARN, message, null);
    }

    /** Keeps one warning for {@link #flush}, from a caller who holds a lock, or has too little stack for the log. */
    public static void warnLater(String message) {
        deferred = message;
    }

    /** Logs what {@link #warnLater} has kept. A race may log it twice. */
    public static void flush() {
        String message = deferred;
        if (message != null) {
            deferred = null;
            warn(message);
        }
    }

    public static void error(String message, @Nullable Throwable cause) {
        log(Level.ERROR, message, cause);
    }

    /** Returns whether warnings and errors go to standard error, for want of a binding. */
    public static boolean isStandardError() {
        return logger() == null;
    }

    /** Never throws, since it is called halfway through work that has to be finished. */
    private static void log(Level level, String message, @Nullable Throwable cause) {
        try {
            if (!(level == Level.INFO ? looked : hasWarned)) {
                // A full heap must show now. A class whose initializer meets it is lost for good, even one of the
                // JDK's.
                probe = new byte[ROOM];
                probe = null;
            }
            write(level, message, cause);
            hasWarned |= level != Level.INFO;
        } catch (RuntimeException | LinkageError | VirtualMachineError e) {
            // The log is broken, or the Java heap is full; there is nowhere left to say so.
        }
    }

    private static void write(Level level, String message, @Nullable Throwable cause) {
        Logger bound = logger();
        if (bound != null) {
            bound.atLevel(level).setCause(cause).log(message);
        } else if (level != Level.INFO) {
            boolean adds = cause != null && !message.equals(cause.getMessage());
            System.err.println(Text.printableLines("umem: " + message + (adds ? ": " + cause : "")));
        }
    }

    /** Racing threads may each look, and find the same. */
    private static @Nullable Logger logger() {
        if (!looked) {
            logger = hasBinding() ? LoggerFactory.getLogger("io.umem") : null;
            looked = true;
        }
        return logger;
    }

    private static boolean hasBinding() {
        try {
            return System.getProperty("slf4j.provider") != null
                    || ServiceLoader.load(SLF4JServiceProvider.class, LoggerFactory.class.getClassLoader()).stream()
                            .findAny()
                            .isPresent();
        } catch (ServiceConfigurationError | NoClassDefFoundError e) {
            return true; // SLF4J 1.x, or a broken binding, of which SLF4J will tell
        }
    }
}
