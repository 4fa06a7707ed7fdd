package io.umem.internal.os;

import io.umem.internal.Log;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the backends ask of the system. Ranges are whole pages. A call that is refused returns false or {@link #REFUSED};
 * if the reason is anything but a shortage, it is also logged, once.
 */
public final class VirtualMemory {
    /** The address that a refused call returns. */
    public static final long REFUSED = 0;

    private static volatile @Nullable VirtualMemory system;

    private final Platform platform;
    private final long pageSize;
    private final Set<String> failuresLogged = ConcurrentHashMap.newKeySet();

    private VirtualMemory(Platform platform) {
        this.platform = platform;
        this.pageSize = Libc.sysconf(platform.sysconfPageSize);
    }

    /**
     * Returns the real thing.
     *
     * @throws UnsupportedOperationException on a system whose constants we do not know
     */
    public static VirtualMemory system() {
        VirtualMemory memory = system;
        if (memory == null) {
            if (Platform.current().isEmpty()) {
                throw new UnsupportedOperationException(
                        "no bindings for " + System.getProperty("os.name") + " on " + System.getProperty("os.arch"));
            }
            // Racing threads may each make one, and any of them will do.
            memory = new VirtualMemory(Platform.current().get());
            system = memory;
        }
        return memory;
    }

    public long pageSize() {
        return pageSize;
    }

    /** Returns the size of a transparent huge page, or 0 if the system has none. */
    public long hugePageSize() {
        return KernelFiles.leadingNumber(KernelFiles.read("/sys/kernel/mm/transparent_hugepage/hpage_pmd_size"), 0);
    }

    /** Makes a private anonymous mapping, committed or only reserved. */
    public long map(long size, boolean accessible) {
        long address = Libc.mmap(0, size, protection(accessible), Libc.MAP_PRIVATE | platform.mapAnonymous);
        return succeeded("mmap", address) ? address : REFUSED;
    }

    /** Can be refused, when it would split a mapping and the process has as many as it may. */
    public boolean unmap(long address, long size) {
        return succeeded("munmap", Libc.munmap(address, size));
    }

    /** Commits reserved pages, or takes access to committed ones away and gives it back. */
    public boolean protect(long address, long size, boolean accessible) {
        return succeeded("mprotect", Libc.mprotect(address, size, protection(accessible)));
    }

    /** Maps afresh, which unlike {@code mprotect} also returns the page tables and the charge for overcommit. */
    public boolean decommit(long address, long size) {
        int flags = Libc.MAP_PRIVATE | Libc.MAP_FIXED | platform.mapAnonymous;
        return succeeded("mmap", Libc.mmap(address, size, Libc.PROT_NONE, flags));
    }

    /** Is refused for locked pages. */
    public boolean purge(long address, long size) {
        return succeeded("madvise", Libc.madvise(address, size, platform.madvisePurge));
    }

    public boolean purgeZeroes() {
        return platform == Platform.LINUX;
    }

    /** Asks for transparent huge pages, or forbids them. A kernel without them refuses, which does no harm. */
    public void adviseHugePages(long address, long size, boolean wanted) {
        if (platform == Platform.LINUX) {
            Libc.madvise(address, size, wanted ? Libc.MADV_HUGEPAGE : Libc.MADV_NOHUGEPAGE);
        }
    }

    /** Returns whether {@link #sbrk} moves a real break: musl's refuses to, and macOS only emulates a small one. */
    public boolean hasProcessBreak() {
        return platform == Platform.LINUX && Libc.isGlibc();
    }

    /** Moves the process's break, and returns where it was. */
    public long sbrk(long increment) {
        long previous = Libc.sbrk(increment);
        return succeeded("sbrk", previous) ? previous : REFUSED;
    }

    /** Returns the bytes that can still be mapped under {@code ulimit -v}, or {@code Long.MAX_VALUE} with no limit. */
    public long addressSpaceLeft() {
        long limit = Libc.softLimit(platform.rlimitAddressSpace);
        if (limit == Long.MAX_VALUE) {
            return limit;
        }
        return Math.max(0, limit - KernelFiles.leadingNumber(KernelFiles.read("/proc/self/statm"), 0) * pageSize);
    }

    /** Returns the size of the whole address space, which on AArch64 Linux can be as little as 512 GiB. */
    public long addressSpaceSize() {
        // Linux places mappings near the top.
        long probe = platform == Platform.LINUX ? map(pageSize, false) : REFUSED;
        if (probe == REFUSED) {
            return 1L << 46;
        }
        unmap(probe, pageSize);
        return Long.highestOneBit(probe) << 1;
    }

    private static int protection(boolean accessible) {
        return accessible ? Libc.PROT_READ_WRITE : Libc.PROT_NONE;
    }

    private boolean succeeded(String function, long result) {
        if (result < 0 && result != -Libc.ENOMEM && result != -platform.eagain) {
            String failure = function + " failed with errno " + -result;
            if (failuresLogged.add(failure)) {
                Log.warn(failure);
            }
        }
        return result >= 0;
    }
}
