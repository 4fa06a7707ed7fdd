package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.slabs.SlabLayer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A heap that grows for new sizes while survivors pin the slabs of the old. No tick comes in these tests. */
class ReliefTest extends EngineRig {
    private static final long OLD = 8 * KIB;
    private static final long NEW = 32 * KIB;

    @Test
    void growthWakesMaintenanceToPurgeAroundTheSurvivors() throws InterruptedException {
        CountDownLatch purged = new CountDownLatch(1);
        backend.onSlowCall = () -> {
            if (Thread.currentThread().getName().equals("umem-maintenance")) {
                purged.countDown();
            }
        };
        maintained = true;
        start();
        thin(fill(OLD, 256 * MIB), 8);
        engine.maintenance.run();
        var _ = fill(NEW, 96 * MIB);

        assertThat(purged.await(5, TimeUnit.MINUTES)).isTrue();
    }

    @Test
    void itStopsOnceTheHeapIsHalfAsLargeAgainAsWhatIsInUse() {
        start();
        long[] old = fill(OLD, 256 * MIB);
        thin(old, 8);
        var _ = fill(NEW, 96 * MIB);
        engine.reaper.relieve();

        long used = umem.stats().usedBytes();
        assertThat(used).isEqualTo(128 * MIB);
        assertThat(committed()).isBetween(used * 14 / 10, used * 16 / 10);
        assertThat(backend.purged)
                .noneMatch(range -> LongStream.iterate(0, i -> i < old.length, i -> i + 8)
                        .anyMatch(i ->
                                old[(int) i] + OLD > range.address() && old[(int) i] < range.address() + range.size()));
    }

    @Test
    void theHolesOfOneReliefDoNotMakeTheNextCountFreeSegments() {
        start();
        thin(fill(OLD, 256 * MIB), 8);
        var _ = fill(NEW, 96 * MIB);
        engine.reaper.relieve();
        Arrays.stream(fill(16 * MIB, 256 * MIB)).forEach(block -> umem.free(block, 16 * MIB));
        long before = committed();
        engine.reaper.relieve();

        assertThat(committed()).isEqualTo(before);
    }

    @Test
    void withNoMaintenanceGrowthItselfFreesTheSlabsThatOnlyADepotPins() {
        reapInterval = Duration.ZERO;
        perThread = 0;
        start();
        long[] old = fill(OLD, 256 * MIB);
        SlabLayer slabs = cacheAt(old[0]).slabs;
        for (int offset = 0; offset < 64; offset++) {
            for (int i = offset; i < old.length; i += 64) {
                umem.free(old[i], OLD);
            }
        }
        long pinned = slabs.totals().slabs();
        var _ = fill(NEW, 384 * MIB);

        assertThat(pinned).isGreaterThan(400);
        assertThat(slabs.totals().slabs()).isLessThan(pinned / 4);
    }

    @Test
    void withNoMaintenanceAnEarlierPeakDoesNotPutItOff() {
        reapInterval = Duration.ZERO;
        start();
        umem.free(umem.alloc(2048 * MIB), 2048 * MIB);
        thin(fill(OLD, 256 * MIB), 8);
        var _ = fill(NEW, 256 * MIB);

        assertThat(committed()).isLessThan(480 * MIB);
    }

    @Test
    void withNoMaintenanceOneAllocationPurgesLittleMoreThanTheHeapGrew() {
        reapInterval = Duration.ZERO;
        start();
        thin(fill(OLD, 768 * MIB), 8);
        long largestFall = 0;
        for (long bytes = 0; bytes < 256 * MIB; bytes += NEW) {
            long before = committed();
            var _ = umem.alloc(NEW);
            largestFall = Math.max(largestFall, before - committed());
        }

        assertThat(largestFall).isBetween(64 * MIB, 140 * MIB);
    }

    @Test
    void withNoMaintenanceAnAllocationDoesNotWaitForAnotherTrim() {
        reapInterval = Duration.ZERO;
        start();
        thin(fill(OLD, 256 * MIB), 8);
        engine.heap().trimmer().trimInside(true, () -> fill(NEW, 128 * MIB));

        assertThat(committed()).isGreaterThanOrEqualTo(384 * MIB);
    }

    @Test
    void maintenanceWaitsForAnotherTrimAndThenDoesItsOwn() throws InterruptedException {
        start();
        thin(fill(OLD, 256 * MIB), 8);
        Thread relief = Thread.ofPlatform().unstarted(engine.reaper::relieve);
        engine.heap().trimmer().trimInside(true, () -> {
            relief.start();
            while (relief.isAlive() && relief.getState() != Thread.State.TIMED_WAITING) {
                Thread.onSpinWait();
            }
        });
        relief.join();

        assertThat(committed()).isLessThan(64 * MIB);
    }

    @Test
    void freeSegmentsThatWaitForReuseAreNeitherPurgedNorAReasonToPurge() {
        start();
        var _ = fill(NEW, 64 * MIB);
        thin(fill(OLD, 16 * MIB), 8);
        Arrays.stream(fill(16 * MIB, 256 * MIB)).forEach(block -> umem.free(block, 16 * MIB));
        long before = committed();
        engine.reaper.relieve();

        assertThat(committed()).isEqualTo(before).isGreaterThanOrEqualTo(256 * MIB);
    }

    private long[] fill(long size, long bytes) {
        return LongStream.generate(() -> umem.alloc(size)).limit(bytes / size).toArray();
    }

    /** Frees all but one block in {@code every}. */
    private void thin(long[] blocks, int every) {
        for (int i = 0; i < blocks.length; i++) {
            if (i % every != 0) {
                umem.free(blocks[i], OLD);
            }
        }
    }
}
