package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.Tenant;

/** The cache that a block is from, and the bytes that it counts for in the statistics. */
record Home(String cache, long bytes, boolean inSlab) {
    /** Written out, since the JDK keeps the class of a record whose own is called, and with it our class loader. */
    @Override
    public boolean equals(Object other) {
        return other instanceof Home home && cache.equals(home.cache) && bytes == home.bytes && inSlab == home.inSlab;
    }

    @Override
    public int hashCode() {
        return 31 * cache.hashCode() + Long.hashCode(bytes);
    }

    /** Looks up a block that the caller holds. */
    static Home of(PageMap pageMap, long address) {
        Tenant tenant = pageMap.search(address);
        if (tenant instanceof Slab slab) {
            return new Home(slab.layer().shape().name(), slab.blockSize(), true);
        }
        LargeBlock large = (LargeBlock) requireNonNull(tenant);
        return new Home(large.owner().name(), large.heldBytes(), false);
    }
}
