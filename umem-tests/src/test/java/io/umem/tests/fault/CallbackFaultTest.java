package io.umem.tests.fault;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.cacheStats;
import static io.umem.tests.contract.Allocators.tick;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.ObjectCache;
import io.umem.UmemStats.CacheStats;
import io.umem.tests.contract.Census;
import io.umem.tests.contract.Contract;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Setup;
import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(
        value = Setup.class,
        names = {
            "SBRK",
            "REGION_BEST_NO_THREAD_CACHE",
            "MMAP_FIRST_NO_MAGAZINES",
            "SBRK_BEST_LITE",
            "SBRK_FIRST_QUARANTINE"
        })
class CallbackFaultTest extends Contract {
    private static final long SIZE = 3000;
    private static final int COUNT = 40;

    private final Census census = new Census();
    private final AtomicInteger calls = new AtomicInteger();

    @AfterEach
    void everyBufferWasDestroyedOnce() {
        assertThat(census.alive()).isZero();
    }

    @Test
    void whicheverConstructorCallThrowsItsBufferIsTakenBack() {
        for (int n = 1; n <= COUNT; n++) {
            int faulty = n;
            calls.set(0);
            try (ObjectCache cache = cache(() -> throwIf(calls.incrementAndGet() == faulty), () -> {}, () -> {})) {
                Holdings before = census.take(umem, cache, faulty - 1, SIZE);

                assertThatThrownBy(cache::alloc).hasMessage("injected");

                assertThat(cacheStats(umem, "faulty").inUse()).isEqualTo(faulty - 1);
                census.take(umem, cache, 3, SIZE).freeAll();
                before.freeAll();
            }
        }
    }

    @Test
    void destructorsThatThrowAreLoggedAndTheWorkGoesOn() {
        try (ObjectCache cache = cache(() -> {}, () -> throwIf(calls.incrementAndGet() % 3 != 0), () -> {})) {
            census.take(umem, cache, COUNT, SIZE).freeAll();
            umem.reap();
            assertThat(umem.stats().committedBytes()).isZero();

            census.take(umem, cache, COUNT, SIZE).freeAll();
            tick(umem);
            tick(umem);
            assertThat(census.alive()).isZero();

            census.take(umem, cache, COUNT, SIZE).freeAll();
        }

        assertThat(log.errors()).hasSize(2 * COUNT).allMatch(line -> line.contains("destructor of cache faulty"));
    }

    @Test
    void aReclaimCallbackThatThrowsIsLoggedAndTheOthersStillRun() {
        restart("max_memory=2m");
        try (ObjectCache _ = cache(() -> {}, () -> {}, () -> throwIf(calls.incrementAndGet() > 0))) {
            held.exhaust(100 * KIB);
            try (ObjectCache _ = umem.cache("spare", 8).reclaim(held::freeAll).build()) {
                Stamped.alloc(umem, MIB).free();
                umem.reap();
            }
        }

        assertThat(log.errors())
                .hasSize(calls.get())
                .allMatch(line -> line.contains("reclaim callback of cache faulty"));
    }

    @Test
    void callbacksMayAllocateFreeReapAndInspect() {
        Runnable meddle = () -> {
            if (calls.incrementAndGet() % 7 < 3) {
                Stamped small = Stamped.alloc(umem, SIZE);
                Stamped.alloc(umem, 200 * KIB).free();
                umem.reap();
                assertSound(umem);
                small.free();
            }
        };

        try (ObjectCache cache = cache(meddle, meddle, meddle)) {
            for (int round = 0; round < 3; round++) {
                census.take(umem, cache, 15, SIZE).freeAll();
                if (round == 0) {
                    umem.reap();
                } else if (round == 1) {
                    tick(umem);
                    tick(umem);
                }
            }
        }

        assertThat(log.errors()).isEmpty();
    }

    @Test
    void callbacksMayAllocateWhenThereIsNoMemory() {
        restart("max_memory=1m");
        Runnable wantTooMuch = () -> {
            calls.incrementAndGet();
            assertThat(umem.alloc(MIB + 1)).isEqualTo(NULL);
        };

        try (ObjectCache cache = cache(wantTooMuch, wantTooMuch, wantTooMuch)) {
            census.take(umem, cache, COUNT, SIZE).freeAll();
            held.exhaust(100 * KIB);
        }

        assertThat(calls).hasValueGreaterThan(2 * COUNT);
        assertThat(log.errors()).isEmpty();
    }

    @Test
    void aBufferMayOwnAnotherOfItsOwnCache() {
        AtomicReference<ObjectCache> self = new AtomicReference<>();
        self.set(umem.cache("chain", 16)
                .constructor((buffer, flag) -> {
                    long next = calls.incrementAndGet() < COUNT ? self.get().alloc(flag) : NULL;
                    buffer.setAtIndex(JAVA_LONG, 1, next);
                    return census.construct(buffer, flag);
                })
                .destructor(buffer -> {
                    census.destroy(buffer);
                    if (buffer.getAtIndex(JAVA_LONG, 1) != NULL) {
                        self.get().free(buffer.getAtIndex(JAVA_LONG, 1));
                    }
                })
                .build());
        self.get().free(self.get().alloc());

        umem.reap();

        assertThat(census.constructions()).isEqualTo(COUNT);
        assertThat(umem.stats().usedBytes()).isZero();
        self.get().close();
    }

    @Test
    void aReclaimCallbackMayCloseItsCacheAndMakeAnother() {
        AtomicReference<ObjectCache> current = new AtomicReference<>();
        AtomicBoolean armed = new AtomicBoolean();
        current.set(cache(() -> {}, () -> {}, () -> {
            if (armed.getAndSet(false)) {
                current.get().close();
                current.set(census.cache(umem, "heir", SIZE).build());
            }
        }));
        census.take(umem, current.get(), COUNT, SIZE).freeAll();
        armed.set(true);

        umem.reap();

        assertThat(umem.stats().caches()).extracting(CacheStats::name).containsExactly("heir");
        census.take(umem, current.get(), COUNT, SIZE).freeAll();
        current.get().close();
        assertThat(log.errors()).isEmpty();
    }

    @Test
    void aReclaimCallbackMayCloseTheAllocator() {
        AtomicBoolean armed = new AtomicBoolean();
        ObjectCache cache = cache(() -> {}, () -> {}, () -> {
            if (armed.get()) {
                umem.close();
            }
        });
        census.take(umem, cache, COUNT, SIZE).freeAll();
        armed.set(true);

        assertThatIllegalStateException().isThrownBy(() -> held.exhaust(MIB));

        held.freeAll();
        assertThat(umem.stats().reservedBytes()).isZero();
    }

    @Test
    void aDestructorThatBlocksHoldsUpNoOneElse() {
        CountDownLatch entered = new CountDownLatch(1);
        Semaphore gate = new Semaphore(0);
        Runnable blockOnce = () -> {
            if (calls.incrementAndGet() == 1) {
                entered.countDown();
                gate.acquireUninterruptibly();
            }
        };

        try (ObjectCache cache = cache(() -> {}, blockOnce, () -> {})) {
            Threads.Errand blocked = Threads.start(() -> {
                census.take(umem, cache, COUNT, SIZE).freeAll();
                umem.reap();
            });
            Threads.await("a destructor runs", () -> entered.getCount() == 0);

            census.take(umem, cache, COUNT, SIZE).freeAll();
            umem.reap();
            assertNoLockIsHeld();

            gate.release();
            blocked.join();
        }
    }

    /** Makes a cache whose callbacks keep the census, and do something more. */
    private ObjectCache cache(Runnable inConstructor, Runnable inDestructor, Runnable inReclaim) {
        return umem.cache("faulty", SIZE)
                .constructor((buffer, flag) -> {
                    inConstructor.run();
                    return census.construct(buffer, flag);
                })
                .destructor(buffer -> {
                    census.destroy(buffer);
                    inDestructor.run();
                })
                .reclaim(inReclaim)
                .build();
    }

    /** Throws exceptions and errors by turns. */
    private void throwIf(boolean faulty) {
        if (faulty && calls.get() % 2 == 0) {
            throw new IllegalStateException("injected");
        }
        if (faulty) {
            throw new StackOverflowError("injected");
        }
    }
}
