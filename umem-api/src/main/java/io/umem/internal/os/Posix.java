package io.umem.internal.os;

import static io.umem.internal.os.Downcall.call;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;

/** The calls and constants that Linux and macOS share. */
abstract class Posix implements VirtualMemory {
    /** What a function that returns an address gives when it fails. */
    static final long FAILED = -1;

    static final int PROT_NONE = 0;
    static final int PROT_READ_WRITE = 0x1 | 0x2;

    private static final int MAP_PRIVATE = 0x2;
    private static final int MAP_FIXED = 0x10;

    final SymbolLookup libc = Linker.nativeLinker().defaultLookup();

    private final MemorySegment mmap = libc.findOrThrow("mmap");
    private final MemorySegment munmap = libc.findOrThrow("munmap");
    private final MemorySegment mprotect = libc.findOrThrow("mprotect");
    private final MemorySegment madvise = libc.findOrThrow("madvise");
    private final MemorySegment memset = libc.findOrThrow("memset");
    private final MemorySegment pthreadSelf = libc.findOrThrow("pthread_self");
    private final MemorySegment sysconf = libc.findOrThrow("sysconf");
    private final MemorySegment getrlimit = libc.findOrThrow("getrlimit");

    private final int mapAnonymous;
    private final int scPhysPages;
    private final long pageSize;

    /** Takes the system's values of {@code MAP_ANON}, {@code _SC_PAGESIZE} and {@code _SC_PHYS_PAGES}. */
    Posix(int mapAnonymous, int scPageSize, int scPhysPages) {
        this.mapAnonymous = mapAnonymous;
        this.scPhysPages = scPhysPages;
        this.pageSize = call(sysconf, scPageSize, 0, 0);
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    public long physicalMemory() {
        long pages = call(sysconf, scPhysPages, 0, 0);
        return pages > 0 ? pages * pageSize : Long.MAX_VALUE;
    }

    @Override
    public long map(long size, long alignment, boolean accessible) {
        long padded = size + alignment - pageSize;
        long start = mmap(0, padded, accessible ? PROT_READ_WRITE : PROT_NONE, 0);
        if (start == FAILED) {
            return REFUSED;
        }
        // Linux fills gaps from the top, so the highest place abuts the mapping above, and the two count as one.
        long address = Pages.roundDown(start + padded - size, alignment);
        trim(start, address);
        trim(address + size, start + padded);
        return address;
    }

    @Override
    public boolean unmap(long address, long size) {
        return (int) call(munmap, address, size, 0) == 0;
    }

    @Override
    public boolean protect(long address, long size, boolean accessible) {
        return (int) call(mprotect, address, size, accessible ? PROT_READ_WRITE : PROT_NONE) == 0;
    }

    /** Maps afresh, which unlike {@code mprotect} also returns the page tables and the charge for overcommit. */
    @Override
    public boolean decommit(long address, long size) {
        return mmap(address, size, PROT_NONE, MAP_FIXED) != FAILED;
    }

    @Override
    public boolean zero(long address, long size) {
        return call(memset, address, 0, size) == address;
    }

    @Override
    public long systemThread() {
        return call(pthreadSelf, 0, 0, 0);
    }

    /** Maps private anonymous memory, with further {@code flags}. */
    long mmap(long address, long size, int protection, int flags) {
        return call(mmap, address, size, protection, flags | MAP_PRIVATE | mapAnonymous, -1, 0);
    }

    boolean madvise(long address, long size, int advice) {
        return (int) call(madvise, address, size, advice) == 0;
    }

    /** Returns a soft limit, or {@code Long.MAX_VALUE} if there is none. */
    long softLimit(int resource) {
        try (Arena arena = Arena.ofConfined()) {
            long softAndHard = arena.allocate(JAVA_LONG, 2).address();
            long soft = (int) call(getrlimit, resource, softAndHard, 0) == 0 ? NativeMemory.getLong(softAndHard) : -1;
            // RLIM_INFINITY is all ones on Linux, and Long.MAX_VALUE on macOS.
            return soft < 0 ? Long.MAX_VALUE : soft;
        }
    }

    /** If this is refused, a few pages that are never touched stay mapped. */
    private void trim(long start, long end) {
        if (start < end) {
            unmap(start, end - start);
        }
    }
}
