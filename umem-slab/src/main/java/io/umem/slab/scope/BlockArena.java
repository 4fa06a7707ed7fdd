package io.umem.slab.scope;

import io.umem.Umem;
import io.umem.internal.Headroom;
import io.umem.internal.NativeMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** What the three arenas have in common: the JDK's scope, our blocks, and the order of the steps between them. */
abstract sealed class BlockArena implements Arena permits ConfinedArena, SharedArena {
    final ArenaBlocks blocks;
    private final Arena lifetime;

    BlockArena(Umem umem, Arena lifetime) {
        this.blocks = new ArenaBlocks(umem);
        this.lifetime = lifetime;
    }

    @Override
    public final MemorySegment allocate(long byteSize, long byteAlignment) {
        long size = ArenaBlocks.blockSize(byteSize, byteAlignment);
        checkThread();
        checkAlive();
        long address = place(size, byteAlignment);
        if (address == Umem.NULL) {
            throw Scopes.exhausted(blocks.umem, byteSize);
        }
        return NativeMemory.view(address, byteSize, lifetime);
    }

    @Override
    public final MemorySegment.Scope scope() {
        return lifetime.scope();
    }

    @Override
    public final void close() {
        checkThread();
        Headroom.ensureForMany();
        if (!scope().isAlive() && blocks.resume()) {
            blocks.settle();
            return;
        }
        beginClose();
        try {
            lifetime.close();
        } finally {
            // An exception is a refusal only if the scope lives: it may also come from a user's cleanup action.
            if (scope().isAlive()) {
                abandonClose();
            } else {
                seal();
                blocks.settle();
            }
        }
    }

    /** Returns zeroed memory that closing will free, or {@link Umem#NULL}. */
    long place(long size, long alignment) {
        return keep(blocks.obtain(size, alignment), size, alignment);
    }

    /** Records a block, or else frees it and throws. {@link Umem#NULL} passes through. */
    final long keep(long address, long size, long alignment) {
        if (address != Umem.NULL) {
            try {
                record(address, size, alignment);
            } catch (RuntimeException | Error e) { // closed meanwhile, or the Java heap is full
                blocks.release(address, size, alignment);
                throw e;
            }
        }
        return address;
    }

    final void checkAlive() {
        if (!scope().isAlive()) {
            throw ArenaBlocks.closed();
        }
    }

    /** Returns when the arena is open and nobody else can close it, so that if it dies, the caller killed it. */
    void beginClose() {
        checkAlive();
    }

    void abandonClose() {}

    void checkThread() {}

    void record(long address, long size, long alignment) {
        blocks.record(address, size, alignment);
    }

    void seal() {
        blocks.seal();
    }
}
