package io.umem.slab.engine;

import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.internal.Headroom;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.Tenant;
import org.jspecify.annotations.Nullable;

/** Names the mistake behind a free that has been found to be bad. */
final class Diagnosis {
    private Diagnosis() {}

    /**
     * Looks at what is really at {@code address}.
     *
     * @param family the family that the caller used, or null for an object cache
     * @param expected the cache that the caller's arguments lead to, or null for a large block
     * @param attempt the same in words
     */
    static UmemException of(
            Engine engine, long address, @Nullable LargeBlocks family, @Nullable Cache expected, String attempt) {
        Headroom.ensure();
        Tenant tenant = engine.pageMap.search(address);
        Slab slab = tenant instanceof Slab found ? found : null;
        int index = slab == null ? -1 : slab.indexOf(address);
        if (slab != null && index >= 0) {
            Cache cache = (Cache) slab.layer().cache();
            String block = "a block of cache " + cache.spec.name();
            if (slab.addressOf(index) != address) {
                return interior(address, slab.addressOf(index), block);
            }
            if (cache == expected) {
                return new UmemException(Kind.DOUBLE_FREE, address, block + " is already free");
            }
            return misdirected(address, family != null && slab.family == family, block, attempt);
        }
        if (tenant instanceof LargeBlock large && address - large.address() < large.heldBytes()) {
            String block = "a block of " + large.size() + " bytes from "
                    + large.owner().name();
            return large.address() != address
                    ? interior(address, large.address(), block)
                    : misdirected(address, large.family == family, block, attempt);
        }
        return engine.wasFreed(address)
                ? new UmemException(Kind.DOUBLE_FREE, address, "given to " + attempt + ", but already free")
                : new UmemException(Kind.BAD_ADDRESS, address, "given to " + attempt + ", but in no block of ours");
    }

    private static UmemException interior(long address, long start, String block) {
        return new UmemException(
                Kind.BAD_BASE,
                address,
                "offset " + (address - start) + " into " + block + " that starts at 0x" + Long.toHexString(start));
    }

    private static UmemException misdirected(long address, boolean sameFamily, String block, String attempt) {
        return new UmemException(
                sameFamily ? Kind.BAD_SIZE : Kind.WRONG_CACHE, address, block + " was given to " + attempt);
    }
}
