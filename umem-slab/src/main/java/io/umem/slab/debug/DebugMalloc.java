package io.umem.slab.debug;

import io.umem.AllocFlag;
import io.umem.slab.engine.SlabUmem;
import org.jspecify.annotations.Nullable;

/** One malloc under debugging. A block with a record has no usable byte beyond those asked for. */
final class DebugMalloc extends MallocWrapper {
    private final SlabUmem umem;
    private final Debugger debugger;
    private final @Nullable Tracker tracker;
    private final Family family = new Unsized();
    private final int redzone;

    /** As the user set it; the engine's makes room for the redzone. */
    private volatile int smallLimit;

    DebugMalloc(SlabUmem umem, Debugger debugger) {
        super(umem.newMallocHeap());
        this.umem = umem;
        this.debugger = debugger;
        tracker = debugger.tracker;
        redzone = tracker != null && tracker.hasGuards() ? Layout.REDZONE : 0;
        var _ = configure(SmallBlocks.DEFAULT);
    }

    @Override
    public long allocate(long size) {
        return allocateAligned(size, 1);
    }

    @Override
    public long allocateZeroed(long size) {
        return debugger.allocate(family, Math.max(size, 1), 1, true, AllocFlag.DEFAULT);
    }

    @Override
    public long allocateAligned(long size, long alignment) {
        return debugger.allocate(family, Math.max(size, 1), alignment, false, AllocFlag.DEFAULT);
    }

    @Override
    public long allocateWithRoom(long size, long room) {
        return debugger.allocateWithRoom(family, size, room);
    }

    @Override
    public void free(long address) {
        debugger.free(family, address, Misuse.NO_SIZE, 1, false);
    }

    @Override
    public boolean resize(long address, long size) {
        return tracker == null ? inner.resize(address, size) : tracker.resize(family, inner, address, size);
    }

    /** The engine does it unless each block needs a record, or each allocation must be counted for {@code mtbf}. */
    @Override
    public long reallocateQuickly(long address, long size) {
        return tracker == null && !debugger.injectsFailures() ? inner.reallocateQuickly(address, size) : 0;
    }

    @Override
    public long usableSize(long address) {
        if (tracker == null) {
            return inner.usableSize(address);
        }
        BlockRecord block = tracker.find(family, address, Misuse.NO_SIZE, 1);
        return block == null ? 0 : block.size();
    }

    @Override
    public long countedSize(long address) {
        long base = baseOf(address);
        return base == 0 ? 0 : inner.countedSize(base);
    }

    @Override
    public boolean isSmall(long address) {
        long base = baseOf(address);
        return base != 0 && inner.isSmall(base);
    }

    @Override
    public boolean configure(SmallBlocks rule) {
        int limit = Math.clamp((long) rule.limit() + redzone, 0, Integer.MAX_VALUE);
        boolean accepted = inner.configure(new SmallBlocks(limit, rule.grain(), rule.perSlab()));
        if (accepted) {
            smallLimit = rule.limit();
        }
        return accepted;
    }

    @Override
    public Usage usage() {
        Usage usage = inner.usage();
        return tracker == null ? usage : CorrectedFigures.of(usage, tracker.quarantine.stays(family));
    }

    @Override
    public long maxSize() {
        return inner.maxSize() - redzone;
    }

    /** Returns the engine's address for a block, or 0 after an error that was only logged. */
    private long baseOf(long address) {
        if (tracker == null) {
            return address;
        }
        BlockRecord block = tracker.find(family, address, Misuse.NO_SIZE, 1);
        return block == null ? 0 : block.base;
    }

    private final class Unsized implements Family {
        @Override
        public long obtain(long size, long alignment, boolean zeroed) {
            return zeroed ? inner.allocateZeroed(size) : inner.allocateAligned(size, alignment);
        }

        @Override
        public void release(long address, long size, long alignment) {
            inner.free(address);
        }

        /** A stricter alignment than 16 would take a small block out of its holding blocks. */
        @Override
        public long alignmentOf(long size, long alignment) {
            long natural = umem.naturalAlignment(size);
            return Math.max(alignment, size < smallLimit ? Math.min(natural, 16) : natural);
        }

        @Override
        public String nameOf(long size, long alignment) {
            return "malloc";
        }

        @Override
        public boolean isSmall(long address) {
            return inner.isSmall(address);
        }

        @Override
        public String toString() {
            return "this Malloc";
        }
    }
}
