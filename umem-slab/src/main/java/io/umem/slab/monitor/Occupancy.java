package io.umem.slab.monitor;

import io.umem.slab.monitor.HeapExtent.Use;
import java.util.ArrayList;
import java.util.List;

/**
 * The heap's extents laid end to end and cut into equal cells, so that the map of any heap is small. An extent's bytes
 * are taken to be spread evenly over it, and the cells add up to the extents exactly.
 */
public record Occupancy(long cellBytes, List<Cell> cells) {
    static final int MAX_CELLS = 1024;
    private static final long MIN_CELL_BYTES = 4096;

    /** A cell takes its {@code use} and {@code cache} from the allocated extent that covers most of it, if any. */
    public record Cell(long address, Use use, String cache, long usedBytes, long committedBytes) {}

    static Occupancy of(List<HeapExtent> extents) {
        long total = extents.stream().mapToLong(HeapExtent::size).sum();
        long cellBytes = MIN_CELL_BYTES;
        while (Math.ceilDiv(total, cellBytes) > MAX_CELLS) {
            cellBytes *= 2;
        }
        List<Cell> cells = new ArrayList<>();
        long room = 0;
        long widest = 0;
        for (HeapExtent extent : extents) {
            for (long from = 0; from < extent.size(); ) {
                if (room == 0) {
                    cells.add(new Cell(extent.address() + from, Use.FREE, "", 0, 0));
                    room = cellBytes;
                    widest = 0;
                }
                long width = Math.min(room, extent.size() - from);
                boolean leads = extent.use() != Use.FREE && width > widest;
                Cell cell = cells.removeLast();
                cells.add(new Cell(
                        cell.address,
                        leads ? extent.use() : cell.use,
                        leads ? extent.cache() : cell.cache,
                        cell.usedBytes + share(extent.usedBytes(), extent, from, width),
                        cell.committedBytes + share(extent.committedBytes(), extent, from, width)));
                widest = leads ? width : widest;
                room -= width;
                from += width;
            }
        }
        return new Occupancy(cellBytes, cells);
    }

    private static long share(long bytes, HeapExtent extent, long from, long width) {
        double size = (double) extent.size();
        return Math.round(bytes * ((from + width) / size)) - Math.round(bytes * (from / size));
    }
}
