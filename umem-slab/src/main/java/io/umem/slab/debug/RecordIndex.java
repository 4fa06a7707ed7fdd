package io.umem.slab.debug;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records that do not overlap, by address. The tree is the truth. The hash table is a short cut to its holders, so that a
 * free, and the reuse of a block, take constant time. The caller holds the records' lock.
 */
final class RecordIndex {
    private final TreeMap<Long, Holder> tree = new TreeMap<>();
    private final Map<Long, Holder> shortCuts = new HashMap<>();

    private static final class Holder {
        BlockRecord block;

        Holder(BlockRecord block) {
            this.block = block;
        }
    }

    /** Returns the record whose memory holds {@code address}. */
    @Nullable
    BlockRecord containing(long address) {
        Holder holder = shortCuts.get(address);
        return holder != null ? holder.block : last(address, address + 1);
    }

    /** Returns the last record that overlaps {@code [from, to)}. */
    @Nullable
    BlockRecord last(long from, long to) {
        Map.Entry<Long, Holder> below = from < to ? tree.lowerEntry(to) : null;
        return below != null && below.getValue().block.end() > from ? below.getValue().block : null;
    }

    /** Puts a record in the place of one that starts where it does and covers it, and returns that one, if any. */
    @Nullable
    BlockRecord replace(BlockRecord block) {
        Holder holder = shortCuts.get(block.base);
        if (holder == null || holder.block.end() < block.end()) {
            return null;
        }
        BlockRecord replaced = holder.block;
        holder.block = block;
        return replaced;
    }

    void add(BlockRecord block) {
        Holder holder = new Holder(block);
        tree.put(block.base, holder);
        shortCuts.put(block.base, holder);
    }

    /** Removes a record, if it is still here. It needs no Java heap. */
    void remove(BlockRecord block) {
        Holder holder = shortCuts.get(block.base);
        holder = holder != null ? holder : tree.get(block.base);
        if (holder != null && holder.block.equals(block)) {
            shortCuts.remove(block.base);
            tree.remove(block.base);
        }
    }

    Stream<BlockRecord> all() {
        return tree.values().stream().map(holder -> holder.block);
    }
}
