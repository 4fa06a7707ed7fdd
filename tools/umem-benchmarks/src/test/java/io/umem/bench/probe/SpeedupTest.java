package io.umem.bench.probe;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.bench.probe.SpeedupProbe.Tally;
import org.junit.jupiter.api.Test;

class SpeedupTest {
    @Test
    void oneThreadIsTheMeanOfBothProcessors() {
        Tally fastAndSlow = new Tally(1, 100 + 60, 160);
        Tally takingTurnsAtALock = new Tally(1, 100 + 60, 80);

        assertThat(fastAndSlow.speedup()).isEqualTo(2);
        assertThat(takingTurnsAtALock.speedup()).isEqualTo(1);
        assertThat(fastAndSlow.plus(takingTurnsAtALock)).isEqualTo(new Tally(2, 320, 240));
    }

    @Test
    void stolenTimeIsTheEighthFigure() {
        assertThat(Steal.ticksIn("cpu  1 2 3 4 5 6 7 148888 9 10")).isEqualTo(148_888);
        assertThat(Steal.ticksIn("cpu  1 2 3 4")).isZero();
    }
}
