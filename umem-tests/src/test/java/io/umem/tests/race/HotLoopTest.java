package io.umem.tests.race;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import org.junit.jupiter.api.Test;

class HotLoopTest {
    private static final String REFUSED = "the allocator is closed";
    private static final String BALANCED = "used 0, reserved 0, errors []";

    @Test
    void compiledLoopsLoseTheirBinsAndNoticeTheClose() {
        ChildJvm.Result result = ChildJvm.of(HotLoops.class)
                .withFullJit()
                // Compiles at once, however busy the machine; and G1 lets a handshake into a counted loop.
                .flags("-Xbatch", "-XX:-TieredCompilation", "-XX:+UseG1GC")
                .args(String.valueOf(700 * RaceEffort.FACTOR))
                .timeout(RaceEffort.PATIENCE)
                .run()
                .assertSuccess();

        assertThat(result.err()).doesNotContain("Exception in thread");
        assertThat(result.out().lines())
                .containsExactly(REFUSED, BALANCED, REFUSED, BALANCED, REFUSED, REFUSED, BALANCED);
    }
}
