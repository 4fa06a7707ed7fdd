package io.umem.slab.sync;

import org.jspecify.annotations.Nullable;

/**
 * Makes a full Java heap show before an operation runs for the first time, and not while the JVM links its lambdas and
 * initializes its classes, which it would never try again. This class must have no initializer of its own.
 */
public final class FirstUse {
    public static final int REAP = 1;
    public static final int CLOSE = 1 << 1;
    public static final int CACHE_BUILD = 1 << 2;
    public static final int CACHE_CLOSE = 1 << 3;
    public static final int ARENA_CLOSE = 1 << 4;
    public static final int STATS = 1 << 5;
    public static final int COUNT = 1 << 6;
    public static final int VERIFY = 1 << 7;
    public static final int WHATIS = 1 << 8;
    public static final int RELIEF = 1 << 9;
    public static final int CROWDING = 1 << 10;
    public static final int TAILS = 1 << 11;

    /** Several times what the largest of them leaves on the heap. */
    private static final int ROOM = 256 << 10;

    /** A race can only cause a second check. */
    private static int checked;

    @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the allocation.
    private static volatile byte @Nullable [] probe;

    private FirstUse() {}

    /** Runs, at start-up, the initializers of classes that an allocation or a free would otherwise be first to use. */
    public static void initialize(Class<?>... types) {
        try {
            for (Class<?> type : types) {
                Class.forName(type.getName(), true, type.getClassLoader());
            }
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }

    /**
     * Loads, at start-up, classes and those nested in them that would otherwise be first used under a {@link Mutex}.
     * Loading waits for the monitor of a jar, which the holder must not do. {@code LoadingUnderLockTest} looks for more.
     */
    public static void load(Class<?>... types) {
        for (Class<?> type : types) {
            var _ = type.getNestMembers();
        }
    }

    /** Throws {@link OutOfMemoryError} if {@code operation} has never run, and there is no room to link it. */
    public static void ensure(int operation) {
        if ((checked & operation) == 0) {
            probe = new byte[ROOM];
            probe = null;
            checked |= operation;
        }
    }
}
