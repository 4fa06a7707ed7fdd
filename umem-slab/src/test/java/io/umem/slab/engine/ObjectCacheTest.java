package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.umem.ObjectCache;
import io.umem.UmemException.Kind;
import io.umem.UmemStats;
import io.umem.slab.Logged;
import io.umem.slab.Worker;
import io.umem.slab.thread.Bins;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ObjectCacheTest extends EngineRig {
    private final List<Long> constructed = new ArrayList<>();
    private final List<Long> destroyed = new ArrayList<>();

    /** Their bins would together need more words than a bin's state can point at. */
    @ParameterizedTest
    @ValueSource(strings = {"default", "lite"})
    void thousandsOfBusyCachesOnOneThreadHandOutNoBlockTwice(String mode) {
        start(mode);
        List<ObjectCache> caches = IntStream.range(Bins.FIRST_KEY, Bins.KEY_LIMIT)
                .mapToObj(key -> umem.cache("c" + key, 8).build())
                .toList();
        List<long[]> held = caches.stream()
                .map(cache -> LongStream.generate(cache::alloc).limit(100).toArray())
                .toList();

        assertThat(held.stream().flatMapToLong(Arrays::stream).distinct().count())
                .isEqualTo(100L * caches.size());
        for (int i = 0; i < caches.size(); i++) {
            Arrays.stream(held.get(i)).forEach(caches.get(i)::free);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "lite", "stripes", "slabs"})
    void closingDestroysEachBufferOnceAndOnlyWhenNoneIsOut(String mode) {
        start(mode);
        ObjectCache cache = counted();
        cycle(cache, 300);
        long block = cache.alloc();
        assertThat(constructed).hasSize(mode.equals("slabs") ? 301 : 300);
        assertThatIllegalStateException()
                .isThrownBy(cache::close)
                .withMessage("cache c cannot be closed with 1 buffer outstanding");
        try (Worker other = new Worker()) {
            other.run(() -> cache.free(block));
            cache.close();
        }
        cache.close();
        assertThat(destroyed.stream().sorted().toList())
                .isEqualTo(constructed.stream().sorted().toList());
        assertThat(umem.stats().caches()).isEmpty();
        assertThatIllegalStateException().isThrownBy(cache::alloc).withMessage("cache c is closed");
        assertThatIllegalStateException().isThrownBy(() -> cache.free(block)).withMessage("cache c is closed");
    }

    @Test
    void aClosedCacheCannotReachTheBlocksOfTheOneThatHasItsKey() {
        start();
        ObjectCache old = counted();
        char key = engine.registry.caches().getLast().shape.key();
        cycle(old, 1);
        old.close();
        ObjectCache heir = counted();
        assertThat(engine.registry.caches().getLast().shape.key()).isEqualTo(key);
        long block = heir.alloc();
        cycle(heir, 1);
        assertThatIllegalStateException().isThrownBy(old::alloc);
        assertThatIllegalStateException().isThrownBy(() -> old.free(block));
        assertThat(row("c").inUse()).isOne();
    }

    @Test
    void objectCachesBeyondTheirLastKeyUseTheirDepotsAndLeaveSizeClassesTheirBins() {
        start();
        do {
            umem.cache("filler", 64).build();
        } while (engine.registry.withKey((char) (CacheRegistry.OBJECT_KEY_LIMIT - 2)) == null);
        assertThat(engine.registry.caches()).allMatch(cache -> cache.shape.key() >= Bins.FIRST_KEY);
        cycle(umem.cache("last", 64).build(), 1);
        cycle(umem.cache("beyond", 64).build(), 1);
        assertThat(row("last").inThreadCaches()).isPositive();
        assertThat(row("beyond").inThreadCaches()).isZero();
        umem.free(umem.alloc(64), 64);
        assertThat(row("umem_alloc_64").inThreadCaches()).isPositive();
    }

    @Test
    void aConstructorThatFailsOrThrowsLosesNoBlock() {
        start();
        assertThat(umem.cache("c", 64).constructor((_, _) -> false).build().alloc())
                .isZero();
        assertThat(row("c").failures()).isOne();
        assertThatIllegalStateException()
                .isThrownBy(umem.cache("d", 64)
                        .constructor((_, _) -> {
                            throw new IllegalStateException();
                        })
                        .build()::alloc);
        assertThat(engine.heap().figures().allocated()).isZero();
    }

    @Test
    void aBufferThatWasFreedTwiceIsDestroyedOnce() {
        start();
        ObjectCache cache = counted();
        List<Long> blocks =
                new ArrayList<>(Stream.generate(cache::alloc).limit(50).toList());
        Collections.shuffle(blocks, new Random(1));
        blocks.forEach(cache::free);
        cache.free(blocks.get(7));
        assertFault(Kind.DOUBLE_FREE, "freed twice", cache::close);
        assertThat(destroyed).containsExactlyInAnyOrderElementsOf(blocks);
    }

    @Test
    void aDestructorCannotCloseItsOwnCache() {
        start();
        ObjectCache[] cache = new ObjectCache[1];
        List<String> refusals = new ArrayList<>();
        cache[0] = umem.cache("c", 64)
                .destructor(_ -> {
                    try {
                        cache[0].close();
                    } catch (IllegalStateException e) {
                        refusals.add(e.getMessage());
                        throw e;
                    }
                })
                .build();
        cycle(cache[0], 1);
        assertThat(Logged.during(umem::reap)).containsExactly("the destructor of cache c threw");
        assertThat(refusals).containsExactly("cache c cannot be closed from its own destructor");
        assertThat(committed()).isZero();
    }

    @Test
    void closingWaitsForADestructorOnAnotherThread() {
        start();
        try (Worker closer = new Worker()) {
            ObjectCache[] cache = new ObjectCache[1];
            List<Future<Boolean>> closing = new ArrayList<>();
            List<Boolean> doneEarly = new ArrayList<>();
            cache[0] = umem.cache("c", 64)
                    .destructor(_ -> {
                        closing.add(closer.startUntil("park", () -> {
                            Thread.currentThread().interrupt();
                            cache[0].close();
                            return Thread.interrupted();
                        }));
                        doneEarly.add(closing.getFirst().isDone());
                    })
                    .build();
            cycle(cache[0], 1);
            umem.reap();
            assertThat(doneEarly).containsExactly(false);
            assertThat(Worker.result(closing.getFirst()))
                    .as("still interrupted")
                    .isTrue();
        }
    }

    @Test
    void theBuilderChecksAndRoundsWhatItIsGiven() {
        start();
        for (ObjectCache.Builder bad : List.of(
                umem.cache(null, 8),
                umem.cache("c", 0),
                umem.cache("c", (1L << 61) + 1),
                umem.cache("c", 8).alignment(24),
                umem.cache("c", 8).alignment(Long.MIN_VALUE),
                umem.cache("c", 8).alignment(8192))) {
            assertThatIllegalArgumentException().isThrownBy(bad::build);
        }
        umem.cache("natural", 20).build();
        umem.cache("loose", 20).alignment(1).build();
        umem.cache("page", 20).alignment(4096).build();
        umem.cache("layout", ValueLayout.JAVA_LONG.withByteAlignment(128)).build();
        assertThat(umem.cache("largest", 1L << 61).build().alloc()).isZero();
        assertThat(umem.stats().caches())
                .map(UmemStats.CacheStats::bufferSize)
                .containsExactly(32L, 24L, 4096L, 128L, 1L << 61);
    }

    @Test
    void closingTheAllocatorLetsDestructorsAllocateAndKeepsWhatIsHeld() {
        start("lite");
        cycle(
                umem.cache("c", 64)
                        .destructor(buffer -> {
                            umem.free(umem.alloc(8), 8);
                            destroyed.add(buffer.address());
                        })
                        .build(),
                2);
        long block = umem.alloc(64);
        assertThat(Logged.during(umem::close))
                .singleElement()
                .asString()
                .contains("64 bytes outstanding", "1 of umem_alloc_64");
        assertThat(destroyed).hasSize(2);
        for (ThrowingCallable call : List.<ThrowingCallable>of(
                () -> umem.alloc(0),
                () -> umem.alloc(64),
                () -> umem.alloc(MIB),
                this::counted,
                umem::newConfinedArena,
                umem::newSharedArena,
                umem::newAutoArena)) {
            assertThatIllegalStateException().isThrownBy(call).withMessage("the allocator is closed");
        }
        assertThat(backend.closings).isZero();
        umem.free(block, 64);
        assertThat(backend.closings).isOne();
        assertThat(committed()).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void destructorsThatCloseOrReapDoNotNestOnceForEachBuffer(boolean ofTheAllocator) {
        start();
        ObjectCache[] cache = new ObjectCache[1];
        int[] depth = new int[2];
        cache[0] = umem.cache("c", 64)
                .destructor(buffer -> {
                    destroyed.add(buffer.address());
                    depth[1] = Math.max(depth[1], ++depth[0]);
                    if (ofTheAllocator) {
                        umem.close();
                        umem.reap();
                    } else {
                        var _ = catchThrowable(cache[0]::close);
                    }
                    depth[0]--;
                })
                .build();
        cycle(cache[0], 100);

        umem.reap();

        assertThat(destroyed).hasSize(100);
        assertThat(depth[1]).isLessThanOrEqualTo(2);
    }

    @Test
    void aReapEndsThoughEachDestructorLeavesAnotherBufferAndReaps() {
        start();
        ObjectCache[] cache = new ObjectCache[1];
        int most = 1000;
        cache[0] = umem.cache("c", 64)
                .destructor(buffer -> {
                    destroyed.add(buffer.address());
                    if (destroyed.size() < most) {
                        cycle(cache[0], 1);
                        umem.reap();
                    }
                })
                .build();
        cycle(cache[0], 1);

        umem.reap();

        assertThat(destroyed).hasSizeLessThan(most);
        destroyed.addAll(Collections.nCopies(most, 0L)); // which lets the cache be closed
    }

    @Test
    void closingTheAllocatorLetsADestructorOnAnotherThreadAllocateToItsEnd() {
        start();
        try (Worker closer = new Worker()) {
            List<Future<Boolean>> closing = new ArrayList<>();
            ObjectCache child = umem.cache("child", 64)
                    .destructor(buffer -> {
                        umem.free(umem.alloc(8), 8);
                        destroyed.add(buffer.address());
                    })
                    .build();
            long owned = child.alloc();
            ObjectCache cache = umem.cache("c", 64)
                    .destructor(buffer -> {
                        closing.add(closer.startUntil("awaitDestructorsBriefly", () -> {
                            umem.close();
                            return true;
                        }));
                        umem.free(umem.alloc(8), 8);
                        child.free(owned);
                        destroyed.add(buffer.address());
                    })
                    .build();
            cycle(cache, 1);

            umem.reap();

            assertThat(Worker.result(closing.getFirst())).isTrue();
            assertThat(destroyed).hasSize(2);
        }
    }

    private ObjectCache counted() {
        return umem.cache("c", 64)
                .constructor((buffer, _) -> constructed.add(buffer.address()))
                .destructor(buffer -> destroyed.add(buffer.address()))
                .build();
    }
}
