package io.umem.internal.os;

import static io.umem.internal.os.Downcall.call;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.umem.internal.Pages;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;

/**
 * 64-bit Windows. It charges every committed page against the machine's memory and paging files, touched or not, and
 * refuses to commit more than they hold. So purging decommits, and reuse commits again and can be refused.
 */
@SuppressWarnings("restricted")
final class Windows implements VirtualMemory {
    private static final int MEM_COMMIT = 0x1000;
    private static final int MEM_RESERVE = 0x2000;
    private static final int MEM_DECOMMIT = 0x4000;
    private static final int MEM_RELEASE = 0x8000;
    private static final int PAGE_NOACCESS = 0x1;
    private static final int PAGE_READWRITE = 0x4;

    // The size of SYSTEM_INFO, and the offsets of dwPageSize and dwAllocationGranularity in it.
    private static final int SYSTEM_INFO_SIZE = 48;
    private static final int PAGE_SIZE_AT = 4;
    private static final int GRANULARITY_AT = 40;

    // The size of MEMORYSTATUSEX, which is also its first field, and the offset of ullTotalPhys in it.
    private static final int MEMORY_STATUS_SIZE = 64;
    private static final int TOTAL_PHYSICAL_AT = 8;

    private static final int ALIGNMENT_ATTEMPTS = 16;

    private final SymbolLookup kernel32 = SymbolLookup.libraryLookup("kernel32", Arena.global());
    private final MemorySegment virtualAlloc = kernel32.findOrThrow("VirtualAlloc");
    private final MemorySegment virtualFree = kernel32.findOrThrow("VirtualFree");
    private final MemorySegment virtualProtect = kernel32.findOrThrow("VirtualProtect");

    /** {@code VirtualProtect} must have somewhere to write the old protection. Nobody reads it. */
    private final MemorySegment oldProtection = Arena.ofAuto().allocate(JAVA_INT);

    private final long pageSize;
    private final long granularity;

    Windows() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = arena.allocate(SYSTEM_INFO_SIZE, Long.BYTES);
            call(kernel32.findOrThrow("GetSystemInfo"), info.address(), 0, 0);
            pageSize = info.get(JAVA_INT, PAGE_SIZE_AT);
            granularity = info.get(JAVA_INT, GRANULARITY_AT);
        }
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    public long physicalMemory() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment status = arena.allocate(MEMORY_STATUS_SIZE, Long.BYTES);
            status.set(JAVA_INT, 0, MEMORY_STATUS_SIZE);
            boolean known = (int) call(kernel32.findOrThrow("GlobalMemoryStatusEx"), status.address(), 0, 0) != 0;
            return known ? status.get(JAVA_LONG, TOTAL_PHYSICAL_AT) : Long.MAX_VALUE;
        }
    }

    /** A reservation cannot be trimmed, so a larger one finds the place, which another thread may take before we do. */
    @Override
    public long map(long size, long alignment, boolean accessible) {
        int type = accessible ? MEM_RESERVE | MEM_COMMIT : MEM_RESERVE;
        if (alignment <= granularity) {
            return virtualAlloc(0, size, type);
        }
        for (int attempt = 0; attempt < ALIGNMENT_ATTEMPTS; attempt++) {
            long room = virtualAlloc(0, size + alignment, MEM_RESERVE);
            if (room == REFUSED || !unmap(room, size + alignment)) {
                return REFUSED;
            }
            long address = virtualAlloc(Pages.roundUp(room, alignment), size, type);
            if (address != REFUSED) {
                return address;
            }
        }
        return REFUSED;
    }

    @Override
    public boolean unmap(long address, long size) {
        return (int) call(virtualFree, address, 0, MEM_RELEASE) != 0;
    }

    /** Only committed pages have a protection. */
    @Override
    public boolean protect(long address, long size, boolean accessible) {
        int protection = accessible ? PAGE_READWRITE : PAGE_NOACCESS;
        return reuse(address, size)
                && (int) call(virtualProtect, address, size, protection, oldProtection.address(), 0, 0) != 0;
    }

    /** Windows would read a size of 0 as the whole reservation. */
    @Override
    public boolean decommit(long address, long size) {
        return size == 0 || (int) call(virtualFree, address, size, MEM_DECOMMIT) != 0;
    }

    @Override
    public boolean purge(long address, long size) {
        return decommit(address, size);
    }

    @Override
    public boolean purgeZeroes() {
        return true;
    }

    @Override
    public boolean reuse(long address, long size) {
        return size == 0 || virtualAlloc(address, size, MEM_COMMIT) != REFUSED;
    }

    private long virtualAlloc(long address, long size, int type) {
        return call(virtualAlloc, address, size, type, PAGE_READWRITE, 0, 0);
    }
}
