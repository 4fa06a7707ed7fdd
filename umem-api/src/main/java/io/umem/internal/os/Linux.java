package io.umem.internal.os;

import static io.umem.internal.os.Downcall.call;

import io.umem.internal.Headroom;
import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Linux, whose constants are the same on x86-64 and AArch64. */
final class Linux extends Posix {
    private static final int MAP_ANONYMOUS = 0x20;
    private static final int MAP_FIXED_NOREPLACE = 0x100000;
    private static final int MADV_DONTNEED = 4;
    private static final int MADV_HUGEPAGE = 14;
    private static final int MADV_NOHUGEPAGE = 15;
    private static final int MADV_COLD = 20;
    private static final int MADV_POPULATE_WRITE = 23;
    private static final int MREMAP_MAYMOVE = 1;
    private static final int MREMAP_FIXED = 2;
    private static final int MREMAP_DONTUNMAP = 4;
    private static final int MS_INVALIDATE = 2;
    private static final int PIDFD_SELF_THREAD = -10_000;
    private static final int PR_GET_SECCOMP = 21;
    private static final int RLIMIT_AS = 9;
    private static final int SC_PAGESIZE = 30;
    private static final int SC_PHYS_PAGES = 85;
    private static final int SYS_PROCESS_MADVISE = 440;

    /** The JDK generates new code for a method handle, which allocates, when it has been called 127 times. */
    private static final int CALLS_TO_SETTLE = 130;

    private static final long UNKNOWN = -1;

    private final MemorySegment mremap = libc.findOrThrow("mremap");
    private final MemorySegment msync = libc.findOrThrow("msync");
    private final MemorySegment prctl = libc.findOrThrow("prctl");
    private final MemorySegment sbrk = libc.findOrThrow("sbrk");
    private final MemorySegment syscall = libc.findOrThrow("syscall");

    private final MoveAllowance allowance = new MoveAllowance("/proc/self/maps");

    private final SplitPages split = new SplitPages(sizeOfHugePage(pageSize()));

    private volatile long hugePageSize = UNKNOWN;
    private volatile boolean settled;

    private volatile boolean everHuge;

    Linux() {
        super(MAP_ANONYMOUS, SC_PAGESIZE, SC_PHYS_PAGES);
    }

    @Override
    public boolean purge(long address, long size) {
        splitAtEdges(address, size);
        return madvise(address, size, MADV_DONTNEED);
    }

    /**
     * A kernel before 6.15 refuses this, and one before 6.16 gains little. It is not tried under a filter of system
     * calls, which may end a process for one that it does not know. A thread can get a filter at any time.
     */
    @Override
    public boolean purgeTogether(long[] ranges, int count) {
        if ((int) call(prctl, PR_GET_SECCOMP, 0, 0, 0, 0, 0) != 0) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            splitAtEdges(ranges[2 * i], ranges[2 * i + 1]);
        }
        try (Arena arena = Arena.ofConfined()) {
            long vector = arena.allocate(2L * count * Long.BYTES, Long.BYTES).address();
            long bytes = 0;
            for (int i = 0; i < 2 * count; i++) {
                NativeMemory.putLong(vector + (long) i * Long.BYTES, ranges[i]);
                bytes += i % 2 * ranges[i];
            }
            return call(syscall, SYS_PROCESS_MADVISE, PIDFD_SELF_THREAD, vector, count, MADV_DONTNEED, 0) == bytes;
        }
    }

    /**
     * Purging part of a huge page only unmaps that part. The RAM stays taken, and charged to the container, until the kernel
     * runs short. From Linux 5.4, calling a part cold has it split the page at once.
     */
    private void splitAtEdges(long address, long size) {
        if (everHuge && split.cuts(address)) {
            madvise(address, pageSize(), MADV_COLD);
        }
        if (everHuge && split.cuts(address + size)) {
            madvise(address + size - pageSize(), pageSize(), MADV_COLD);
        }
    }

    @Override
    public boolean purgeZeroes() {
        return true;
    }

    @Override
    public long hugePageSize() {
        if (hugePageSize == UNKNOWN) {
            hugePageSize = hugePageSize(KernelFiles.read("/sys/kernel/mm/transparent_hugepage/enabled"), pageSize());
        }
        return hugePageSize;
    }

    /** The mode in force is the one in brackets. */
    static long hugePageSize(String modes, long pageSize) {
        return modes.contains("[always]") || modes.contains("[madvise]") ? sizeOfHugePage(pageSize) : 0;
    }

    /** A huge page is what one page of 8-byte page table entries maps. */
    private static long sizeOfHugePage(long pageSize) {
        return pageSize / Long.BYTES * pageSize;
    }

    @Override
    public boolean adviseHugePages(long address, long size, boolean wanted) {
        if (wanted) {
            everHuge = true;
        }
        split.forget(address, size);
        return madvise(address, size, wanted ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
    }

    @Override
    public void populate(long address, long size) {
        madvise(address, size, MADV_POPULATE_WRITE);
    }

    /**
     * Takes two steps, because {@code mremap} unmaps a fixed target before it checks the rest, and so can fail and leave
     * a gap for another thread's {@code mmap}. The first step parks the pages wherever the kernel likes. It is the one
     * that a limit, a kernel older than 5.7, or a source of several mappings can refuse, and a refusal changes nothing.
     * The second moves one whole mapping over the target, and needs no more memory or addresses than are held already.
     */
    @Override
    public boolean move(long from, long to, long size) {
        // This call fails just if the source is locked in memory. Moving would unlock the whole mapping around it.
        if ((int) call(msync, from, size, MS_INVALIDATE) != 0 || !allowance.allowsMove()) {
            return false;
        }
        failNowOrNever(from);
        long done = 0;
        for (long step = size; done < size && step > 0; ) {
            step = Math.min(step, size - done);
            long parked = mremap(from + done, step, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, 0);
            if (parked == FAILED) {
                // Halving finds where one of the source's mappings ends.
                step = Pages.roundDown(step / 2, pageSize());
            } else {
                unpark(parked, to + done, step);
                allowance.notePiece();
                done += step;
                step *= 2;
            }
        }
        if (done == 0) {
            return false;
        }
        if (done < size) {
            // It is too late to refuse.
            NativeMemory.copy(from + done, to + done, size - done);
            if (!purge(from + done, size - done)) {
                NativeMemory.zero(from + done, size - done);
            }
        }
        adviseHugePages(to, size, false);
        return true;
    }

    private void unpark(long parked, long to, long size) {
        if (mremap(parked, size, MREMAP_MAYMOVE | MREMAP_FIXED, to) == FAILED) {
            // The process is out of mappings, which the kernel checks first, so the target is intact and this does
            // nothing. It fills the gap that is left if the kernel could not even allocate a page table.
            mmap(to, size, PROT_READ_WRITE, MAP_FIXED_NOREPLACE);
            NativeMemory.copy(parked, to, size);
            unmap(parked, size);
        }
    }

    /** Provokes any overflow of the stack or the Java heap here, since one between the steps would lose the pages. */
    private void failNowOrNever(long address) {
        Headroom.ensure();
        if (!settled) {
            NativeMemory.copy(address, address, 0);
            for (int i = 0; i < CALLS_TO_SETTLE; i++) {
                call(msync, address, 0, MS_INVALIDATE);
            }
            settled = true;
        }
    }

    long mremap(long from, long size, int flags, long to) {
        return call(mremap, from, size, size, flags, to, 0);
    }

    /** The {@code sbrk} of musl refuses to move the break. */
    @Override
    public boolean hasProcessBreak() {
        return libc.find("gnu_get_libc_version").isPresent();
    }

    @Override
    public long sbrk(long increment) {
        long previous = call(sbrk, increment, 0, 0);
        return previous == FAILED ? REFUSED : previous;
    }

    @Override
    public long addressSpaceLeft() {
        long limit = softLimit(RLIMIT_AS);
        if (limit == Long.MAX_VALUE) {
            return limit;
        }
        return Math.max(0, limit - KernelFiles.leadingNumber(KernelFiles.read("/proc/self/statm"), 0) * pageSize());
    }

    /** It can be as little as 512 GiB on AArch64. The kernel places mappings near its top. */
    @Override
    public long addressSpaceSize() {
        long probe = map(pageSize(), pageSize(), false);
        if (probe == REFUSED) {
            return super.addressSpaceSize();
        }
        unmap(probe, pageSize());
        return Long.highestOneBit(probe) << 1;
    }
}
