package io.umem.slab.scope;

import io.umem.Umem;
import java.lang.foreign.Arena;

/** An arena of one thread, which needs no lock. */
sealed class ConfinedArena extends BlockArena permits PackedArena {
    private final Thread owner = Thread.currentThread();

    @SuppressWarnings("MustBeClosedChecker") // close() does
    ConfinedArena(Umem umem) {
        super(umem, Arena.ofConfined());
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // a subclass of Thread may override equals
    final void checkThread() {
        if (Thread.currentThread() != owner) {
            throw new WrongThreadException("The arena is confined to " + owner);
        }
    }
}
