package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.cacheStats;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static io.umem.tests.contract.Allocators.inThreadCaches;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each option does to a running allocator. */
class EngineOptionsTest {
    private Umem umem;

    @AfterEach
    void close() {
        closeEmpty(umem);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "16k, 16384", "256k, 262144", "4m, 4194304"})
    void perthreadCacheCapsWhatAThreadKeeps(String option, long cap) {
        umem = Allocators.open("perthread_cache=" + option);
        Holdings held = new Holdings(umem);
        long most = 0;

        for (long size = 64; size <= 16 * KIB; size += size / 2) {
            held.alloc(200, size);
            held.freeAll();
            most = Math.max(most, inThreadCaches(umem));
        }

        assertThat(most).isBetween(cap / 8, cap);
        assertThat(umem.stats().threads()).allMatch(thread -> thread.capBytes() == cap);
    }

    @Test
    void nomagazinesSendsEachBlockStraightBackToItsSlab() {
        umem = Allocators.open("nomagazines");
        Census census = new Census();
        try (ObjectCache cache = census.cache(umem, "uncached", 64).build()) {
            census.take(umem, cache, 10, 64).freeAll();
            Stamped.alloc(umem, 64).free();

            assertThat(census.alive()).isZero();
            assertThat(umem.stats().caches()).hasSize(2).allMatch(row -> row.total() == 0 && row.magazineSize() == 0);
        }
    }

    /** By address, the holes are of 16 and 12 units, and then comes the rest of the span, where the last block was cut. */
    @ParameterizedTest
    @CsvSource({"first, 0", "best, 1", "next, 2"})
    void allocatorChoosesAmongTheHoles(String fit, int expectedHole) {
        long unit = 64 * KIB;
        umem = Allocators.open("sbrk_minalloc=4m,allocator=" + fit);
        Holdings walls = new Holdings(umem);
        List<Stamped> holes = new ArrayList<>();
        for (long units : new long[] {16, 12}) {
            holes.add(Stamped.alloc(umem, units * unit));
            walls.alloc(4 * unit);
        }
        long rest = holes.getLast().address() + 16 * unit;
        holes.forEach(Stamped::free);

        long address = walls.alloc(10 * unit);

        assertThat(address).isEqualTo(expectedHole < 2 ? holes.get(expectedHole).address() : rest);
        walls.freeAll();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 4, 64})
    void threadsThatTakeTurnsShareOneStripeWhateverTheConcurrency(int stripes) {
        umem = Allocators.open("perthread_cache=0,concurrency=" + stripes);
        Census census = new Census();

        try (ObjectCache cache = census.cache(umem, "striped", 64).build();
                Threads.Idlers _ = Threads.idleAfter(64, () -> cache.free(cache.alloc()))) {
            assertThat(census.constructions()).isOne();
        }
    }

    @ParameterizedTest
    @CsvSource({"0, true", "1000000000, false"})
    void magazinesGrowWhenTheDepotIsContendedMoreThanMaxContention(long maxContention, boolean grows) {
        umem = Allocators.open("perthread_cache=0,concurrency=8,max_contention=" + maxContention);
        try (ObjectCache cache = umem.cache("contended", 8 * KIB).build()) {
            int initial = cacheStats(umem, "contended").magazineSize();
            BooleanSupplier grown = () -> {
                Threads.together(4, _ -> {
                    long[] buffers = new long[5 * initial];
                    for (int round = 0; round < 2000; round++) {
                        Arrays.setAll(buffers, _ -> cache.alloc());
                        LongStream.of(buffers).forEach(cache::free);
                    }
                });
                return cacheStats(umem, "contended").magazineSize() > initial;
            };

            if (grows) {
                Threads.await("the magazines have grown", grown);
            } else {
                assertThat(grown.getAsBoolean()).isFalse();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "10, 1"})
    void reapIntervalStartsOneDaemonThreadThatEndsWithTheAllocator(int seconds, int expected) {
        Set<Thread> before = Threads.ofTheLibrary();
        umem = Allocators.open("reap_interval=" + seconds);
        Threads.await(
                "start-up is over",
                () -> Threads.ofTheLibrary().stream()
                        .noneMatch(thread ->
                                !before.contains(thread) && thread.getName().equals("umem-monitor")));
        Set<Thread> started = Threads.ofTheLibrary();
        started.removeAll(before);

        assertThat(started)
                .allMatch(Thread::isDaemon)
                .filteredOn(thread -> thread.getName().equals("umem-maintenance"))
                .hasSize(expected);

        umem.close();

        assertThat(started).noneMatch(Thread::isAlive);
    }

    @Test
    void theMaintenanceThreadShrinksAnIdleProcessWithNoFurtherCall() {
        umem = Allocators.builder("").reapInterval(Duration.ofMillis(20)).build();
        Holdings held = new Holdings(umem);
        held.alloc(2000, 1000);
        held.alloc(4, MIB);

        held.freeAll();

        Threads.await("all is given back", () -> umem.stats().reservedBytes() == 0);
    }
}
