package io.umem.slab.debug;

import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.debug.BlockRecord.Stage;
import io.umem.slab.engine.SlabUmem;
import org.jspecify.annotations.Nullable;

/** Names the mistake in a call that takes an address. */
final class Misuse {
    /** Stands for the size in a call that gives none. */
    static final long NO_SIZE = -1;

    private Misuse() {}

    /** Returns what is wrong with such a call on the block that holds {@code address}, or null. */
    static @Nullable UmemException of(BlockRecord block, Family family, long address, long size, long alignment) {
        if (address != block.address) {
            return block.error(
                    Kind.BAD_BASE,
                    address,
                    "starts at 0x" + Long.toHexString(block.address) + "; this is offset " + (address - block.address));
        }
        if (block.stage != Stage.LIVE) {
            return alreadyFree(block);
        }
        if (!block.family.equals(family)) {
            return block.error(Kind.WRONG_CACHE, address, "was given to " + family);
        }
        if (size == NO_SIZE) {
            return null;
        }
        if (size != block.size()) {
            return block.error(Kind.BAD_SIZE, address, "was freed with a size of " + size);
        }
        long promised = block.layout.alignment();
        long given = family.alignmentOf(size, alignment);
        return given == promised
                ? null
                : block.error(
                        Kind.BAD_SIZE, address, "is aligned to " + promised + ", but was freed as if to " + given);
    }

    static UmemException alreadyFree(BlockRecord block) {
        return block.error(Kind.DOUBLE_FREE, block.address, "is already free");
    }

    /** Asks the engine about an address that has no record: one long free, in a cache with no debugging, or foreign. */
    static UmemException ofUnknown(SlabUmem bare, Family family, long address) {
        Inspector.BlockInfo block = bare.inspector().whatis(address).orElse(null);
        if (block == null) {
            return bare.engine().wasFreed(address)
                    ? new UmemException(Kind.DOUBLE_FREE, address, "given to " + family + ", but already free")
                    : new UmemException(Kind.BAD_ADDRESS, address, "given to " + family + ", but in no block of ours");
        }
        String what = "a block of cache " + block.cache();
        if (block.address() != address) {
            return new UmemException(Kind.BAD_BASE, address, "offset " + (address - block.address()) + " into " + what);
        }
        return block.state() == Inspector.State.FREE
                ? new UmemException(Kind.DOUBLE_FREE, address, what + " is already free")
                : new UmemException(Kind.WRONG_CACHE, address, what + " was given to " + family);
    }
}
