package io.umem.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.umem.Umem;
import io.umem.bench.allocator.Slots;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorkloadTest {
    @ParameterizedTest
    @ValueSource(strings = {"pair", "batch", "churn", "medium", "large", "large2", "larson", "handoff"})
    void aRoundDoesTheOperationsThatItsTimeIsDividedBy(String name) {
        Workload workload = Workload.named(name);
        try (Umem umem = Umem.builder().ignoreEnvironment().build()) {
            CheckedAllocator allocator = new CheckedAllocator(umem, 16);
            try (Loop loop = workload.start(allocator)) {
                int before = allocator.allocations.get();
                for (int i = 0; i < 3; i++) {
                    loop.round();
                }
                assertThat(allocator.allocations.get() - before).isEqualTo(3 * workload.operations());
            }
            assertThat(allocator.frees).hasValue(allocator.allocations.get());
            assertThat(allocator.freesByAnotherThread.get() > 0)
                    .isEqualTo(workload.threads() > 0 && !name.equals("large2"));
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"pair, 1, 16, 1023", "churn, 16384, 16, 1023", "medium, 512, 4096, 131072", "large, 32, 262144, 4194304"
    })
    void stepsAreRepeatableUniformAndFormACycle(String name, int slots, int least, int greatest) {
        long[] steps = Workload.steps(name);
        var drawn = Arrays.stream(steps).mapToInt(Steps::size).summaryStatistics();
        int[] sizes = Steps.sizesBefore(steps, 0);

        assertThat(steps).isEqualTo(Workload.steps(name));
        assertThat(drawn.getMin()).isGreaterThanOrEqualTo(least);
        assertThat(drawn.getMax()).isLessThanOrEqualTo(greatest);
        assertThat(drawn.getAverage()).isCloseTo((least + greatest) / 2.0, within(greatest / 100.0));
        assertThat(sizes).hasSize(slots).doesNotContain(0);
        int wrongOldSizes = 0;
        for (long step : steps) {
            wrongOldSizes += Steps.oldSize(step) == sizes[Steps.slot(step)] ? 0 : 1;
            sizes[Steps.slot(step)] = Steps.size(step);
        }
        assertThat(wrongOldSizes).isZero();
        assertThat(sizes).isEqualTo(Steps.sizesBefore(steps, 0));
    }

    @ParameterizedTest
    @EnumSource
    void aLoopRunsAtEachCliffAndLeavesOnlyTheBallast(Cliff cliff) {
        long ballast = cliff.label().endsWith("10-gib") ? 10 << 20 : cliff == Cliff.ONE_GIB ? 1 << 20 : 0;
        try (Surroundings surroundings = new Surroundings(cliff, 1024)) {
            try (Loop loop = surroundings.start(Workload.named("batch"))) {
                surroundings.useOthers();
                loop.round();
            }
            assertThat(surroundings.measured().stats().usedBytes()).isBetween(ballast, ballast * 3 / 2);
        }
    }

    @Test
    void aFailureOfTheFreeingThreadEndsHandoffInsteadOfHangingIt() {
        Slots unfreeable = new Slots() {
            @Override
            public void pair(int size) {}

            @Override
            public void allocate(int slot, int size) {}

            @Override
            public void free(int slot, int size) {
                throw new IllegalStateException("refused");
            }
        };
        Loop loop = Workload.named("handoff").start(count -> unfreeable);
        loop.round();

        assertThatThrownBy(loop::close).hasRootCauseMessage("refused");
    }
}
