package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Inspector.State;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Debugged;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class QuarantineTest extends Debugged {
    @Test
    void holdsTheLatestBlocksThatFit() {
        Umem umem = umem("quarantine=4k");
        long[] blocks = LongStream.range(0, 6).map(_ -> umem.alloc(1024)).toArray();
        LongStream.of(blocks).forEach(block -> umem.free(block, 1024));
        umem.free(umem.alloc(5000), 5000);

        assertThat(LongStream.of(blocks)
                        .mapToObj(block ->
                                umem.inspector().whatis(block).orElseThrow().state()))
                .containsExactly(
                        State.FREE,
                        State.FREE,
                        State.QUARANTINED,
                        State.QUARANTINED,
                        State.QUARANTINED,
                        State.QUARANTINED);
    }

    @Test
    void catchesAStaleWriteWithNoGuards() {
        Umem umem = umem("quarantine=1k");
        long block = umem.alloc(1024);
        umem.free(block, 1024);
        scribble(umem, block + 9);
        umem.free(umem.alloc(1024), 1024);

        assertThat(assertFault(Kind.MODIFIED_AFTER_FREE, () -> umem.alloc(8))).hasMessageContaining("offset 9");
    }

    @Test
    void keepsConstructedStateWithNoGuards() {
        Umem umem = umem("quarantine=64");
        AtomicInteger constructed = new AtomicInteger();
        ObjectCache cache = umem.cache("stateful", 64)
                .constructor((_, _) -> constructed.incrementAndGet() > 0)
                .destructor(_ -> constructed.decrementAndGet())
                .build();
        long first = cache.alloc();
        long second = cache.alloc();
        umem.segment(first, 64).fill((byte) 5);
        cache.free(first);
        cache.free(second);

        assertThat(cache.alloc()).isEqualTo(first);
        assertThat(umem.segment(first, 64).toArray(JAVA_BYTE)).containsOnly(5);
        assertThat(constructed).hasValue(2);
        scribble(umem, second);
        cache.free(first);
        cache.close();
        assertThat(constructed).hasValue(0);
        assertThat(assertFault(Kind.MODIFIED_AFTER_FREE, umem::reap).address()).isEqualTo(second);
    }

    @Test
    void givesWayBeforeAnyAllocationIsRefused() {
        Umem umem = umem(builder("quarantine=1g,checknull").maxMemory(4 << 20));
        for (int round = 0; round < 200; round++) {
            umem.free(umem.alloc(100_000), 100_000);
        }
        List<Long> spare = new ArrayList<>(List.of(umem.alloc(3 << 20)));
        ObjectCache exempt = umem.cache("exempt", 3 << 20)
                .reclaim(() -> {
                    spare.forEach(block -> umem.free(block, 3 << 20));
                    spare.clear();
                })
                .noDebug()
                .build();

        exempt.free(exempt.alloc());
        assertThat(umem.stats().caches()).allMatch(cache -> cache.failures() == 0);
    }

    @Test
    void aCacheClosesWhileAnotherThreadPushesItsBuffersOut() {
        Umem umem = umem("guards,quarantine=1k");
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Void> pusher = CompletableFuture.runAsync(() -> {
            while (!done.get()) {
                umem.free(umem.alloc(500), 500);
            }
        });
        try {
            for (int round = 0; round < 1000; round++) {
                try (ObjectCache cache = umem.cache("brief", 100).build()) {
                    cache.free(cache.alloc());
                }
            }
        } finally {
            done.set(true);
            pusher.join();
        }
        assertThat(umem.stats().caches()).noneMatch(cache -> cache.name().equals("brief"));
    }

    @Test
    void theRecordsOfManySmallBlocksDoNotFillTheJavaHeap() {
        ChildJvm.of(Churner.class)
                .flags("-Xmx32m")
                .env("UMEM_DEBUG", "guards,quarantine=64m")
                .run()
                .assertSuccess();
    }

    static final class Churner {
        public static void main(String[] args) {
            Umem umem = Umem.global();
            for (int i = 0; i < 300_000; i++) {
                umem.free(umem.alloc(8), 8);
            }
            var _ = new byte[8 << 20];
        }
    }

    @Test
    void aReapAlsoLetsGoWhatDestructorsFree() {
        Umem umem = umem("quarantine=64m");
        try (ObjectCache owners = umem.cache("owners", 8)
                .constructor((owner, _) -> {
                    owner.set(JAVA_LONG, 0, umem.alloc(1 << 20));
                    return true;
                })
                .destructor(owner -> umem.free(owner.get(JAVA_LONG, 0), 1 << 20))
                .build()) {
            owners.free(owners.alloc());

            umem.reap();

            assertThat(umem.stats().committedBytes()).isZero();
        }
    }
}
