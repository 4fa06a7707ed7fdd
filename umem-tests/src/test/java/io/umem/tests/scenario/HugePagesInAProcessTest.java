package io.umem.tests.scenario;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.spi.Backend;
import io.umem.tests.contract.Allocators;
import io.umem.tests.support.Proc;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Huge pages serve the dense parts of a large heap, and cost nothing elsewhere. */
@EnabledOnOs(OS.LINUX)
class HugePagesInAProcessTest extends OnBothBackends {
    private static final long HUGE_PAGE = 2 * MIB;
    private static final long BLOCK = 16 * KIB;

    /** The kernel's flags on a mapping that wants huge pages, and on one that must not get them. */
    private static final String WANTED = "hg";

    private static final String FORBIDDEN = "nh";

    private final List<Long> blocks = new ArrayList<>();

    @BeforeEach
    void theKernelHasThem() {
        try (Backend probe = Allocators.backend(backend)) {
            assumeTrue(probe.hugePageSize() == HUGE_PAGE);
        }
    }

    @AfterEach
    void freeTheRest() {
        keep(_ -> false);
    }

    @Test
    void aSmallHeapStaysSmall() {
        open("");

        fill(6 * MIB);

        assertThat(umem.stats().committedBytes()).isLessThan(7 * MIB);
        assertThat(Proc.flagsAt(blocks.getLast())).contains(FORBIDDEN);
    }

    @Test
    void aLargeHeapGetsThemAndCommitsLittleMoreThanItHolds() {
        open("");

        fill(200 * MIB);

        assertThat(Proc.flagsAt(blocks.get(blocks.size() * 3 / 4))).contains(WANTED);
        assertThat(umem.stats().peakCommittedBytes()).isLessThan(210 * MIB);
        assertThat(resident()).isBetween(blocks.size() * 4L * KIB, umem.stats().committedBytes());
    }

    @Test
    void neverMeansNever() {
        open("hugepages=never");

        fill(100 * MIB);

        assertThat(mappings())
                .allSatisfy(each -> assertThat(Proc.flagsAt(each.start())).contains(FORBIDDEN));
        assertThat(resident()).isLessThanOrEqualTo(umem.stats().committedBytes());
    }

    @Test
    void whatIsResidentStaysWithinTheLimit() {
        long limit = 101 * MIB;
        open("max_memory=" + limit);

        for (int round = 0; round < 3; round++) {
            fill(2 * limit);
            assertThat(blocks.size() * BLOCK).isGreaterThan(limit - 2 * MIB);
            assertThat(resident()).isLessThanOrEqualTo(limit);
            keep(_ -> random.nextInt(3) == 0);
            Allocators.reapOrIdle(umem, round);
            assertThat(resident()).isLessThanOrEqualTo(umem.stats().committedBytes());
        }
    }

    @Test
    void purgedPagesCannotBeRefilledAndAddNoMappings() {
        open("reap_interval=3600");

        for (int round = 0; round < 4; round++) {
            fill(100 * MIB - blocks.size() * BLOCK);
            keep(index -> index % 16 == 0);
            Allocators.reapOrIdle(umem, round);
            Allocators.reapOrIdle(umem, round);

            assertThat(umem.stats().committedBytes()).isLessThan(2L * blocks.size() * BLOCK);
            assertThat(resident()).isLessThanOrEqualTo(umem.stats().committedBytes());
            for (Proc.Mapping each : mappings()) {
                assertThat(Proc.flagsAt(each.start())).contains(FORBIDDEN);
            }
            assertThat(mappings()).hasSizeLessThan(16);
        }
    }

    @Test
    void anIdleHeapShrinksToNothing() {
        open("reap_interval=3600");
        fill(100 * MIB);

        keep(index -> index == 5000);
        for (int i = 0; i < 3; i++) {
            Allocators.tick(umem);
        }

        assertThat(resident()).isLessThan(MIB);
    }

    /** Allocates that much, or until a block is refused, and touches each block once. */
    private void fill(long bytes) {
        for (long block, left = bytes; left > 0 && (block = umem.alloc(BLOCK)) != NULL; left -= BLOCK) {
            umem.segment(block, BLOCK).set(JAVA_LONG, 0, block);
            blocks.add(block);
        }
    }

    private void keep(IntPredicate kept) {
        List<Long> all = List.copyOf(blocks);
        blocks.clear();
        for (int i = 0; i < all.size(); i++) {
            long block = all.get(i);
            assertThat(umem.segment(block, BLOCK).get(JAVA_LONG, 0)).isEqualTo(block);
            if (kept.test(i)) {
                blocks.add(block);
            } else {
                umem.free(block, BLOCK);
            }
        }
    }

    /** The mappings that hold a live block. */
    private List<Proc.Mapping> mappings() {
        return Proc.maps().stream()
                .filter(each -> blocks.stream().anyMatch(each::contains))
                .toList();
    }

    private long resident() {
        long bytes = 0;
        for (Proc.Mapping each : mappings()) {
            bytes += Proc.residentIn(umem.segment(each.start(), each.size()));
        }
        return bytes;
    }
}
