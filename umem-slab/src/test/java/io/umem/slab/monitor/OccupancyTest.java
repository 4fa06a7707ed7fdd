package io.umem.slab.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.monitor.HeapExtent.Use;
import io.umem.slab.monitor.Occupancy.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class OccupancyTest {
    @Test
    void cutsExtentsIntoCellsAndSkipsGaps() {
        Occupancy map = Occupancy.of(List.of(
                new HeapExtent(0x1000, 0x2000, Use.SLAB, "node", 100, 0x2000),
                new HeapExtent(0x9000, 0x1000, Use.FREE, "", 0, 0)));
        assertThat(map.cells())
                .containsExactly(
                        new Cell(0x1000, Use.SLAB, "node", 50, 0x1000),
                        new Cell(0x2000, Use.SLAB, "node", 50, 0x1000),
                        new Cell(0x9000, Use.FREE, "", 0, 0));
        assertThat(Occupancy.of(List.of()).cells()).isEmpty();
    }

    @Test
    void aHeapOfAnySizeMakesASmallMapThatAddsUp() {
        Random random = new Random(1);
        List<HeapExtent> extents = new ArrayList<>();
        long address = 0;
        for (int i = 0; i < 20_000; i++) {
            long size = 4096 * (1 + random.nextLong(1L << random.nextInt(22)));
            extents.add(new HeapExtent(address, size, Use.LARGE, "", random.nextLong(size), size));
            address += size;
        }
        Occupancy map = Occupancy.of(extents);
        assertThat(map.cells()).hasSizeBetween(Occupancy.MAX_CELLS / 2, Occupancy.MAX_CELLS);
        assertThat(map.cells().stream().mapToLong(Cell::usedBytes).sum())
                .isEqualTo(extents.stream().mapToLong(HeapExtent::usedBytes).sum());
        assertThat(map.cells().stream().mapToLong(Cell::committedBytes).sum()).isEqualTo(address);
    }
}
