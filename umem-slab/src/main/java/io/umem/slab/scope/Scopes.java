package io.umem.slab.scope;

import io.umem.Block;
import io.umem.Umem;
import io.umem.internal.Text;
import io.umem.slab.sync.FirstUse;
import java.lang.foreign.Arena;

/** Makes the blocks and arenas of any {@link Umem}. */
public final class Scopes {
    static {
        FirstUse.initialize(AutoArena.class, OwnedBlock.class);
    }

    private Scopes() {}

    /** Does the work of {@link Umem#allocate}. */
    public static Block allocate(Umem umem, long size) {
        return new OwnedBlock(umem, size);
    }

    /** Does the work of {@link Umem#newConfinedArena}. */
    public static Arena confined(Umem umem) {
        return new ConfinedArena(umem);
    }

    /**
     * Like {@link #confined}, but faster, for an allocator that does no debugging: small segments share blocks.
     *
     * @param checkOpen throws once the allocator is closed
     */
    public static Arena packed(Umem umem, Runnable checkOpen) {
        return new PackedArena(umem, checkOpen);
    }

    /** Does the work of {@link Umem#newSharedArena}. */
    public static Arena shared(Umem umem) {
        return new SharedArena(umem);
    }

    /** Does the work of {@link Umem#newAutoArena}. */
    public static Arena auto(Umem umem) {
        return new AutoArena(umem);
    }

    static OutOfMemoryError exhausted(Umem umem, long size) {
        return new OutOfMemoryError(Text.refusal(umem, size + " bytes of off-heap memory"));
    }
}
