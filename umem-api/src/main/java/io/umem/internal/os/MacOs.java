package io.umem.internal.os;

/** macOS, with the constants of Darwin's {@code sys/mman.h}, {@code sys/resource.h} and {@code unistd.h}. */
final class MacOs extends Posix {
    private static final int MAP_ANON = 0x1000;
    private static final int MADV_FREE = 5;
    private static final int MADV_FREE_REUSABLE = 7;
    private static final int MADV_FREE_REUSE = 8;
    private static final int RLIMIT_AS = 5;
    private static final int SC_PAGESIZE = 29;
    private static final int SC_PHYS_PAGES = 200;

    MacOs() {
        super(MAP_ANON, SC_PAGESIZE, SC_PHYS_PAGES);
    }

    /** Reusable pages leave the process's footprint at once. With {@code MADV_FREE} they stay until memory is short. */
    @Override
    public boolean purge(long address, long size) {
        return madvise(address, size, MADV_FREE_REUSABLE) || madvise(address, size, MADV_FREE);
    }

    @Override
    public boolean purgeZeroes() {
        return false;
    }

    /** Only puts the pages back in the footprint. They can be used even if that fails. */
    @Override
    public boolean reuse(long address, long size) {
        madvise(address, size, MADV_FREE_REUSE);
        return true;
    }

    /** Returns the whole limit, for want of a cheap way to learn how much of it is used. */
    @Override
    public long addressSpaceLeft() {
        return softLimit(RLIMIT_AS);
    }
}
