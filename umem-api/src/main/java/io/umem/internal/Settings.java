package io.umem.internal;

import io.umem.Inspector;
import java.time.Duration;
import java.util.List;

/**
 * The three option lists, merged and checked, with defaults filled in.
 *
 * @param name what the builder called the allocator, {@link #GLOBAL} for the global one, or empty text
 * @param perThreadCacheIsSet whether {@code perthread_cache} was given, which makes it a true maximum
 * @param hugePages whether a large heap may use the kernel's transparent huge pages
 * @param sizeEdits the {@code size_add}, {@code size_remove} and {@code size_clear} items, in the order given
 */
public record Settings(
        String name,
        HeapFit fit,
        long perThreadCache,
        boolean perThreadCacheIsSet,
        long maxMemory,
        boolean hugePages,
        Duration reapInterval,
        int concurrency,
        int maxContention,
        boolean magazines,
        List<SizeEdit> sizeEdits,
        Jmx jmx,
        Debug debug,
        Logging logging,
        Reporting reporting) {

    /** The name of {@code Umem.global()}. */
    public static final String GLOBAL = "global";

    /** The largest size class; larger blocks come straight from the heap arena. */
    public static final int MAX_CLASS_SIZE = 128 * 1024;

    /** The heap arena's fit. */
    public enum HeapFit {
        INSTANT,
        BEST,
        FIRST,
        NEXT
    }

    /** One edit of the size classes; {@code size} is in [1, {@link #MAX_CLASS_SIZE}], or 0 to clear. */
    public record SizeEdit(Action action, int size) {
        /** What an edit does. */
        public enum Action {
            ADD,
            REMOVE,
            CLEAR
        }
    }

    /** When the MXBean is registered: soon, never, or once something else has made the platform MBean server. */
    public enum Jmx {
        ON,
        OFF,
        LAZY
    }

    /** What happens on an error. */
    public enum OnError {
        THROW,
        LOG,
        ABORT
    }

    /** {@code UMEM_DEBUG}. A number is 0 when its item is off, but for {@code maxVerify}, which is then the maximum. */
    public record Debug(
            boolean guards,
            int auditFrames,
            int contentsBytes,
            boolean lite,
            long firewall,
            long maxVerify,
            long mtbf,
            boolean checkNull,
            boolean verbose,
            OnError onError,
            long quarantine,
            long sample) {}

    /** {@code UMEM_LOGGING}: the bytes in each ring, 0 when it is off. */
    public record Logging(long transaction, long contents, long fail, long slab) {}

    /**
     * What is told when the allocator closes or the JVM exits.
     *
     * @param leaks whether the outstanding blocks are listed
     * @param file where the report or profile goes, or empty text
     * @param options the items in effect, a line for each list that has any, such as {@code UMEM_DEBUG=guards}
     */
    public record Reporting(boolean leaks, String file, List<String> options) {}

    /** Returns whether each block has a record on the Java heap, which makes every call many times slower. */
    public boolean tracksBlocks() {
        return debug.guards() || debug.firewall() > 0 || debug.quarantine() > 0 || logging.transaction() > 0;
    }

    /** Returns the bytes that a log keeps, or 0 if it is off. */
    public long sizeOf(Inspector.Log log) {
        return switch (log) {
            case TRANSACTION -> logging.transaction();
            case CONTENTS -> debug.auditFrames() > 0 && debug.contentsBytes() > 0 ? logging.contents() : 0;
            case FAIL -> logging.fail();
            case SLAB -> logging.slab();
        };
    }
}
