package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.vmem.Constraints;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SegmentMapPropertiesTest {
    private static final long QUANTUM = 16;

    @Property(seed = "9", tries = 20)
    void alignedAllocationResizingAndLookUpMatchTheModel(@ForAll long seed) {
        Random random = new Random(seed);
        SegmentMap map = new SegmentMap(QUANTUM);
        Model model = new Model(QUANTUM);
        Map<Long, Segment> live = new HashMap<>();
        for (long base : new long[] {1616, 16, 4000}) {
            map.addSpan(base, 1600, null);
            model.spans.put(base, 1600L);
        }
        for (int step = 0; step < 400; step++) {
            long size = random.nextLong(1, 12) * QUANTUM;
            int dice = live.isEmpty() ? 0 : random.nextInt(10);
            if (dice < 4) {
                Fit fit = Arenas.anyFit(random);
                long alignment = 1L << random.nextInt(9);
                Segment segment = map.alloc(size, alignment, fit);
                model.allocated(
                        segment == null ? Vmem.FAILED : segment.start(),
                        size,
                        Constraints.NONE.alignedTo(alignment),
                        fit);
                if (segment != null) {
                    live.put(segment.start(), segment);
                }
            } else if (dice < 7) {
                long start = model.anyHeld(random);
                model.held.remove(start);
                map.free(live.remove(start));
            } else {
                resize(map, model, live.get(model.anyHeld(random)), size);
            }
            assertThat(map.verify()).isEmpty();
            assertThat(map.allocatedSize()).isEqualTo(Model.sum(model.held));
            lookUp(map, model, live, random.nextLong(360) * QUANTUM);
        }
    }

    private static void resize(SegmentMap map, Model model, Segment segment, long size) {
        long start = segment.start();
        boolean room = LongStream.range(start + segment.size(), start + size)
                .allMatch(at -> at < segment.span().base() + segment.span().size() && !Model.covers(model.held, at));
        assertThat(map.resize(segment, size)).isEqualTo(room);
        if (room) {
            model.held.put(start, size);
        }
        assertThat(segment.size()).isEqualTo(model.held.get(start));
    }

    private static void lookUp(SegmentMap map, Model model, Map<Long, Segment> live, long address) {
        assertThat(map.find(address)).isSameAs(live.get(address));
        Segment around = map.containing(address);
        assertThat(around == null ? null : new Vmem.Extent(around.start(), around.size(), !around.isFree()))
                .isEqualTo(model.extents().stream()
                        .filter(e -> address >= e.address() && address < e.address() + e.size())
                        .findAny()
                        .orElse(null));
    }
}
