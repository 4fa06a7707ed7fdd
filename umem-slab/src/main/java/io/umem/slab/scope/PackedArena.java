package io.umem.slab.scope;

import io.umem.Umem;
import io.umem.internal.NativeMemory;

/**
 * A confined arena that carves small segments from chunks, so that one allocation and one free serve many
 * of them. Chunks double in size, so a small arena stays small and a large one wastes little.
 */
final class PackedArena extends ConfinedArena {
    /** Also the step in which a chunk is zeroed, so every chunk is a multiple of it. */
    private static final long LARGEST_SEGMENT = 2 * 1024;

    private static final long FIRST_CHUNK = 4 * 1024;
    private static final long LARGEST_CHUNK = 32 * 1024;

    private final Umem umem;
    private final Runnable checkOpen;
    private long chunkSize = FIRST_CHUNK;

    /** Once a chunk has been refused it asks for no more, since each refusal costs a reap. */
    private boolean refused;

    private long next;
    private long zeroedEnd;
    private long end;

    PackedArena(Umem umem, Runnable checkOpen) {
        super(umem);
        this.umem = umem;
        this.checkOpen = checkOpen;
    }

    @Override
    long place(long size, long alignment) {
        if (size > LARGEST_SEGMENT || alignment > ArenaBlocks.NATURAL_ALIGNMENT) {
            return super.place(size, alignment);
        }
        checkOpen.run();
        long rounded = (size + ArenaBlocks.NATURAL_ALIGNMENT - 1) & -ArenaBlocks.NATURAL_ALIGNMENT;
        if (end - next < rounded && (refused || !addChunk())) {
            return super.place(size, alignment); // there may still be room for the segment alone
        }
        long address = next;
        next = address + rounded;
        if (next > zeroedEnd) { // a fixed length, because a fill of any length mispredicts its branches
            NativeMemory.zero(zeroedEnd, LARGEST_SEGMENT);
            zeroedEnd += LARGEST_SEGMENT;
        }
        return address;
    }

    private boolean addChunk() {
        long size = chunkSize;
        long chunk = keep(umem.alloc(size), size, ArenaBlocks.NATURAL_ALIGNMENT);
        if (chunk == Umem.NULL) {
            refused = true;
            return false;
        }
        next = chunk;
        zeroedEnd = chunk;
        end = chunk + size;
        chunkSize = Math.min(2 * size, LARGEST_CHUNK);
        return true;
    }
}
