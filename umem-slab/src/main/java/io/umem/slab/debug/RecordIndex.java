package io.umem.slab.debug;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records that do not overlap, by address. The tree is the truth. The hash table is a short cut to its cells, so that a
 * free, and the reuse of a block, take constant time. The caller holds the records' lock.
 */
final class RecordIndex {
    private final TreeMap<Long, Cell> tree = new TreeMap<>();
    private final Map<Long, Cell> shortCuts = new HashMap<>();

    private static final class Cell {
        BlockRecord block;

        Cell(BlockRecord block) {
            this.block = block;
        }
    }

    /** Returns the record whose memory holds {@code address}. */
    @Nullable
    BlockRecord containing(long address) {
        Cell cell = shortCuts.get(address);
        return cell != null ? cell.block : last(address, address + 1);
    }

    /** Returns the last record that overlaps {@code [from, to)}. */
    @Nullable
    BlockRecord last(long from, long to) {
        Map.Entry<Long, Cell> below = from < to ? tree.lowerEntry(to) : null;
        return below != null && below.getValue().block.end() > from ? below.getValue().block : null;
    }

    /** Puts a record in the place of one that starts where it does and covers it, and returns that one, if any. */
    @Nullable
    BlockRecord replace(BlockRecord block) {
        Cell cell = shortCuts.get(block.base);
        if (cell == null || cell.block.end() < block.end()) {
            return null;
        }
        BlockRecord replaced = cell.block;
        cell.block = block;
        return replaced;
    }

    void add(BlockRecord block) {
        Cell cell = new Cell(block);
        tree.put(block.base, cell);
        shortCuts.put(block.base, cell);
    }

    /** Removes a record, if it is still here. It needs no Java heap. */
    void remove(BlockRecord block) {
        Cell cell = shortCuts.get(block.base);
        cell = cell != null ? cell : tree.get(block.base);
        if (cell != null && cell.block.equals(block)) {
            shortCuts.remove(block.base);
            tree.remove(block.base);
        }
    }

    Stream<BlockRecord> all() {
        return tree.values().stream().map(cell -> cell.block);
    }
}
