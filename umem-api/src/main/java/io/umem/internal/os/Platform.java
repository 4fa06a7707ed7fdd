package io.umem.internal.os;

import io.umem.spi.Backend;
import org.jspecify.annotations.Nullable;

/** Finds out which system this is. We know Linux, macOS and Windows, each on x86-64 and AArch64. */
public final class Platform {
    private static final String NAME = System.getProperty("os.name", "");
    private static final String ARCHITECTURE = System.getProperty("os.arch", "");

    /** Not in a holder class, whose initializer could never run again after a failure. */
    private static volatile @Nullable VirtualMemory memory;

    private static volatile boolean pagesMayFail;

    /**
     * Whether a call that umem can do without has met a full Java heap. The JDK generates code for a handle after some calls,
     * and tries again at each later one, so every such call would go on to cost a full collection.
     */
    private static volatile boolean optionalCallsFail;

    private Platform() {}

    /** Returns the size of the system's pages, or 4 KiB where we cannot ask. */
    public static long pageSize() {
        return isKnown(NAME, ARCHITECTURE) ? memory().pageSize() : 4096;
    }

    /**
     * Hears of a backend that an allocator is about to use. A page of a mapped file can fail, as when the disk is full. The
     * JVM turns that into an error in its own code, but dies of it in the system's, which then must not do the zeroing.
     */
    public static void noteBackend(Backend backend) {
        if (!(backend instanceof AnonymousBackend)) {
            pagesMayFail = true;
        }
    }

    /** Zeroes memory with the system's function, and returns false if there is none, or it is not safe to call. */
    public static boolean zero(long address, long size) {
        VirtualMemory found = optionalCallsFail || pagesMayFail ? null : memory;
        try {
            return found != null && found.zero(address, size);
        } catch (StackOverflowError e) {
            return false;
        } catch (VirtualMachineError e) {
            optionalCallsFail = true;
            return false;
        }
    }

    /** Returns the system's name for the running thread, or 0 if it has not been linked or there is no room to ask. */
    public static long systemThread() {
        VirtualMemory found = optionalCallsFail ? null : memory;
        try {
            return found == null ? 0 : found.systemThread();
        } catch (StackOverflowError e) {
            return 0;
        } catch (VirtualMachineError e) {
            optionalCallsFail = true;
            return 0;
        }
    }

    /** Returns the bytes of memory in the machine, or {@code Long.MAX_VALUE} where we cannot ask. */
    static long physicalMemory() {
        return isKnown(NAME, ARCHITECTURE) ? memory().physicalMemory() : Long.MAX_VALUE;
    }

    static boolean isKnown(String name, String architecture) {
        return (name.equals("Linux") || name.equals("Mac OS X") || name.startsWith("Windows"))
                && (architecture.equals("amd64") || architecture.equals("x86_64") || architecture.equals("aarch64"));
    }

    /**
     * Returns this system's virtual memory.
     *
     * @throws UnsupportedOperationException on a system that we do not know
     */
    public static VirtualMemory memory() {
        VirtualMemory found = memory;
        if (found == null) {
            if (!isKnown(NAME, ARCHITECTURE)) {
                throw new UnsupportedOperationException("no bindings for " + NAME + " on " + ARCHITECTURE);
            }
            // Racing threads may each make one, and any of them will do.
            if (NAME.equals("Linux")) {
                found = new Linux();
            } else if (NAME.equals("Mac OS X")) {
                found = new MacOs();
            } else {
                found = new Windows();
            }
            memory = found;
        }
        return found;
    }
}
