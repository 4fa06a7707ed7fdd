package io.umem.slab.scope;

import io.umem.Umem;
import java.lang.foreign.Arena;

/**
 * An arena of any thread. An allocation that races with the close either is recorded before the seal, and freed by the
 * close, or is refused by the seal and frees its own block.
 */
sealed class SharedArena extends LedgerArena permits AutoArena {
    @SuppressWarnings("MustBeClosedChecker") // close() does
    SharedArena(Umem umem) {
        this(umem, Arena.ofShared());
    }

    SharedArena(Umem umem, Arena lifetime) {
        super(umem, lifetime);
    }

    @Override
    void record(long address, long size, long alignment) {
        synchronized (ledger) {
            ledger.record(address, size, alignment);
        }
    }

    @Override
    final void seal() {
        synchronized (ledger) {
            ledger.seal();
        }
    }
}
