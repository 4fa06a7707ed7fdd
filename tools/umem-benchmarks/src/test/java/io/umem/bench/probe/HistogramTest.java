package io.umem.bench.probe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HistogramTest {
    @Test
    void quantilesSeeTheTail() {
        Histogram histogram = new Histogram();
        histogram.add(7);
        histogram.clear();
        LongStream.rangeClosed(1, 999).forEach(histogram::add);
        Histogram slow = new Histogram();
        slow.add(5_000_000);
        histogram.addAll(slow);

        assertThat(histogram.quantile(0.5)).isEqualTo(500);
        assertThat(histogram.quantile(0.999)).isEqualTo(999);
        assertThat(histogram.quantile(1)).isBetween(4_995_000L, 5_000_000L);
        assertThat(histogram.max()).isEqualTo(5_000_000);
    }
}
