package io.umem.slab.engine;

import io.umem.internal.Headroom;
import io.umem.slab.monitor.HeapExtent;
import io.umem.slab.monitor.HeapExtent.Use;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.Slab;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Maps the heap for monitoring. A slab's cached blocks count as used, since only a search of every bin could tell them
 * apart.
 */
record Extents(Engine engine) implements Supplier<List<HeapExtent>> {
    @Override
    public List<HeapExtent> get() {
        Headroom.ensure();
        List<HeapExtent> extents = new ArrayList<>();
        engine.heap().walk((segment, committed) -> {
            Use use = Use.FREE;
            String name = "";
            long used = 0;
            if (segment.owner() instanceof LargeBlock block && block.size() > 0) {
                use = Use.LARGE;
                name = block.owner().name();
                used = block.heldBytes();
            } else if (segment.owner() instanceof Slab slab) {
                use = Use.SLAB;
                name = slab.layer().shape().name();
                used = slab.taken() * slab.blockSize();
            }
            extents.add(new HeapExtent(segment.start(), segment.size(), use, name, used, committed));
        });
        return extents;
    }
}
