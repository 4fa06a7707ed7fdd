package io.umem.slab.scope;

import io.umem.Umem;
import io.umem.internal.NativeMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** What the three arenas have in common: the JDK's scope, our blocks, and the order of the steps between them. */
abstract sealed class LedgerArena implements Arena permits ConfinedArena, SharedArena {
    final Ledger ledger;
    private final Arena lifetime;

    LedgerArena(Umem umem, Arena lifetime) {
        this.ledger = new Ledger(umem);
        this.lifetime = lifetime;
    }

    @Override
    public final MemorySegment allocate(long byteSize, long byteAlignment) {
        long size = Ledger.blockSize(byteSize, byteAlignment);
        checkThread();
        if (!lifetime.scope().isAlive()) {
            throw Ledger.closed();
        }
        long address = obtain(size, byteAlignment);
        if (address == Umem.NULL) {
            throw Scopes.exhausted(byteSize);
        }
        try {
            record(address, size, byteAlignment);
        } catch (RuntimeException | Error e) { // closed meanwhile, or the Java heap is full
            ledger.release(address, size, byteAlignment);
            throw e;
        }
        return NativeMemory.view(address, byteSize, lifetime);
    }

    @Override
    public final MemorySegment.Scope scope() {
        return lifetime.scope();
    }

    @Override
    public final void close() {
        lifetime.close();
        seal();
        ledger.settle();
    }

    void checkThread() {}

    long obtain(long size, long alignment) {
        return ledger.obtain(size, alignment);
    }

    abstract void record(long address, long size, long alignment);

    abstract void seal();
}
