package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.GIB;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.Proc;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class ResidentMemoryTest extends OnBothBackends {
    @Test
    void memoryGoesBackToTheKernelOnceTheLoadIsGone() {
        assertPassesInItsOwnJvm(Loads.class);
    }

    static final class Loads {
        private final Umem umem;
        private final Holdings held;
        private final Random random = new Random(1);
        private final long baseline;

        private Loads(String options) {
            umem = Allocators.open(options + ",jmx=off");
            held = new Holdings(umem);
            // A rehearsal, so that loading and compiling classes is not laid at the allocator's door.
            fill(8 * MIB, 256, 4 * KIB);
            held.freeAll();
            assertSound(umem);
            umem.reap();
            baseline = Proc.rss();
        }

        public static void main(String[] args) {
            Loads loads = new Loads(args[0]);
            loads.idleForTwoIntervals();
            loads.reapAfterAnotherThreadFreed();
            loads.reapAroundSurvivors();
            closeEmpty(loads.umem);
        }

        private void idleForTwoIntervals() {
            long peak = peakOf(GIB, 256, 64 * KIB);
            held.freeAll();

            tick(umem);
            tick(umem);

            assertThat(growth()).as("left when idle").isLessThanOrEqualTo(peak / 20);
        }

        private void reapAfterAnotherThreadFreed() {
            long peak = peakOf(256 * MIB, 4 * KIB, 4 * MIB);
            try (Threads.Idlers _ = Threads.idleAfter(1, () -> keep(0))) {
                umem.reap();

                assertThat(growth()).as("left after a reap").isLessThanOrEqualTo(peak / 20);
            }
        }

        private void reapAroundSurvivors() {
            fill(256 * MIB, 4 * KIB, 64 * KIB);
            keep(held.count() / 10);

            umem.reap();

            assertThat(growth()).as("pinned by survivors").isLessThan(2 * held.bytes());
            held.freeAll();
        }

        private long peakOf(long bytes, long least, long most) {
            fill(bytes, least, most);
            long peak = growth();
            assertThat((double) peak / held.bytes()).as("peak over live").isBetween(0.95, 1.10);
            return peak;
        }

        private void fill(long bytes, long least, long most) {
            while (held.bytes() < bytes) {
                held.alloc(sizeBetween(least, most, random));
            }
        }

        private void keep(int count) {
            while (held.count() > count) {
                held.freeOne(random);
            }
        }

        private long growth() {
            return Proc.rss() - baseline;
        }
    }
}
