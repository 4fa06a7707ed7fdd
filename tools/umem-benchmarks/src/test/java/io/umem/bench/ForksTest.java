package io.umem.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.bench.run.Pace;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForksTest {
    private final AtomicLong clock = new AtomicLong(-50);
    private final StringBuilder order = new StringBuilder();

    @ParameterizedTest
    @CsvSource({"1, LAMd", "175, LAMdLd", "200, LAMdLdLd", "1000, LAMdLdLdAA"})
    void everySuiteRunsOnceAndTimingsRepeatWhileTheyFit(long nanos, String expected) throws Exception {
        List<Forks.Repeatable> suites = List.of(
                suite('L', Pace.FORKED, 20),
                suite('A', Pace.IDLING, 100),
                suite('M', Pace.OVERLAPPED, 15),
                suite('d', Pace.FORKED, 8));

        Forks.within(Duration.ofNanos(nanos), 3, suites, clock::get);

        assertThat(order).hasToString(expected);
    }

    private Forks.Repeatable suite(char name, Pace pace, long nanos) {
        return new Forks.Repeatable() {
            @Override
            public Pace pace() {
                return pace;
            }

            @Override
            public void fork() {
                order.append(name);
                clock.addAndGet(nanos);
            }
        };
    }
}
