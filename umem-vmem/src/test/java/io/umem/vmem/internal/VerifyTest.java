package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.umem.vmem.Fit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Damages a map on purpose, and expects the checker to say so. */
class VerifyTest {
    static Stream<Arguments> damage() {
        return Stream.of(
                damage("is misplaced in span", s -> s[2].start += 8),
                damage("is misplaced in span", s -> s[2].size = 0),
                damage("is misplaced in span", s -> s[2].size = 7),
                damage("is misplaced in span", s -> s[2].previous = null),
                damage("is misplaced in span", s -> s[2].span = new Span(0, 8, null)),
                damage("the segments of span [0x0, 0x70) end at 0x60", s -> s[5].next = null),
                damage("free segment [0x20, 0x30) is not joined", s -> s[2].free = true),
                damage("on no free list", s -> s[5].link = null),
                damage("is not in the hash table", s -> s[3].free = false),
                damage("the totals say", s -> s[3].free = false),
                damage("the hash table counts", s -> s[0].link = s[1]),
                damage("is misplaced in free list", s -> s[3].backLink = null),
                damage("is misplaced in free list", s -> s[1].link = s[5]),
                damage("is hidden from an index", s -> s[1].indexes = 0),
                damage("the index by size should not hold", s -> s[5].indexes = 0),
                damage("the index by address holds 3 segments, not 2", s -> s[5].indexes = 0),
                damage("the index by address is out of order", s -> s[1].start = 800),
                damage("the index by size is out of order", s -> s[5].size = 8),
                damage("out of date", s -> s[5].size = 24));
    }

    private static Arguments damage(String report, Consumer<Segment[]> harm) {
        return arguments(report, harm);
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("damage")
    void catches(String report, Consumer<Segment[]> harm) {
        SegmentMap map = new SegmentMap(8);
        map.addSpan(0, 7 * 16, null);
        Segment[] segments =
                Stream.generate(() -> map.alloc(16, Fit.INSTANT)).limit(7).toArray(Segment[]::new);
        map.free(segments[1]);
        map.free(segments[3]);
        map.free(segments[5]);
        assertThat(map.alloc(24, Fit.BEST)).isNull();
        assertThat(map.alloc(24, Fit.FIRST)).isNull();
        assertThat(map.verify()).isEmpty();

        harm.accept(segments);
        assertThat(map.verify()).anyMatch(fault -> fault.contains(report));
    }
}
