package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.umem.ObjectCache;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.internal.MallocHeap;
import io.umem.internal.Settings.HeapFit;
import io.umem.internal.Settings.OnError;
import io.umem.slab.Logged;
import io.umem.vmem.internal.Segment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsTest extends EngineRig {
    private final List<UmemException> errors = LongStream.range(0, 70)
            .mapToObj(i -> new UmemException(Kind.DOUBLE_FREE, i, "test"))
            .toList();

    @Test
    void theFirstDeferredErrorIsThrownAndTheOthersAreLogged() {
        start();
        Faults faults = engine.faults();
        errors.forEach(faults);
        assertThat(faults.recent()).isEmpty();
        assertThat(Logged.during(() -> assertThatThrownBy(faults::raiseDeferred).isSameAs(errors.getFirst())))
                .hasSize(63);
        faults.accept(errors.getLast());
        assertThat(Logged.during(faults::logDeferred)).hasSize(1);
        faults.raiseDeferred();
        assertThat(faults.recent()).hasSize(64).startsWith(errors.get(2)).endsWith(errors.getFirst(), errors.getLast());
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "lite", "stripes", "slabs"})
    void eachBadFreeIsNamedAndChangesNothing(String mode) {
        start(mode);
        ObjectCache cache = umem.cache("c", 48).build();
        MallocHeap malloc = umem.newMallocHeap();
        long small = umem.alloc(48);
        long large = umem.alloc(MIB);
        long buffer = cache.alloc();
        long malloced = malloc.allocate(48);
        long freed = umem.alloc(48);
        umem.free(freed, 48);

        assertFault(Kind.DOUBLE_FREE, "umem_alloc_48 is already free", () -> umem.free(freed, 48));
        assertFault(Kind.BAD_BASE, "offset 16 into a block of cache umem_alloc_48", () -> umem.free(small + 16, 48));
        assertFault(Kind.BAD_BASE, "offset 4096 into a block of 1048576 bytes", () -> umem.free(large + 4096, MIB));
        assertFault(Kind.BAD_SIZE, "given to cache umem_alloc_64", () -> umem.free(small, 64));
        assertFault(Kind.BAD_SIZE, "a free of 0 bytes", () -> umem.free(small, 0));
        assertFault(Kind.BAD_SIZE, "from umem_oversize", () -> umem.free(large, MIB + 1));
        assertFault(Kind.BAD_SIZE, "aligned to " + (1L << 35), () -> umem.freeAligned(large, MIB, 1L << 35));
        assertFault(Kind.WRONG_CACHE, "cache c was given", () -> umem.free(buffer, 48));
        assertFault(Kind.WRONG_CACHE, "given to cache c", () -> cache.free(small));
        assertFault(Kind.WRONG_CACHE, "malloc_48", () -> umem.free(malloced, 48));
        assertFault(Kind.WRONG_CACHE, "given to malloc", () -> malloc.free(small));
        assertFault(Kind.WRONG_CACHE, "given to malloc", () -> malloc.free(large));
        assertFault(
                Kind.WRONG_CACHE, "given to malloc", () -> umem.newMallocHeap().free(malloced));
        assertFault(Kind.BAD_ADDRESS, "in no block of ours", () -> umem.free(0, 48));
        long unusedInItsSlab = small % (16 * KIB) == 0 ? small + 16 * KIB - 1 : small - 1;
        assertFault(Kind.BAD_ADDRESS, "in no block of ours", () -> umem.free(unusedInItsSlab, 48));
        assertThat(umem.stats().usedBytes()).isEqualTo(MIB + 3 * 48);
        assertThat(umem.inspector().recentErrors()).hasSize(15);

        umem.free(large, MIB);
        assertFault(Kind.DOUBLE_FREE, "1048576 bytes, but already free", () -> umem.free(large, MIB));
        umem.free(small, 48);
        umem.reap();
        assertFault(Kind.DOUBLE_FREE, "but already free", () -> umem.free(small, 48));
    }

    @Test
    void impossibleArgumentsAreRefused() {
        start();
        for (ThrowingCallable call : List.<ThrowingCallable>of(
                () -> umem.alloc(-1),
                () -> umem.free(8, -1),
                () -> umem.allocAligned(8, 0),
                () -> umem.allocAligned(8, 24),
                () -> umem.allocAligned(8, Long.MIN_VALUE),
                () -> umem.segment(0, 1),
                () -> umem.segment(8, -1),
                () -> umem.segment(Long.MAX_VALUE, 1))) {
            assertThatIllegalArgumentException().isThrownBy(call);
        }
        umem.free(umem.alloc(0), 0);
        assertThat(umem.segment(0, 0).byteSize()).isZero();
    }

    @Test
    void aLoggedErrorSkipsTheOperation() {
        onError = OnError.LOG;
        start("lite");
        long block = umem.alloc(64);
        assertThat(Logged.during(() -> umem.free(block, 32)))
                .singleElement()
                .asString()
                .startsWith("BAD_SIZE");
        assertThat(umem.stats().usedBytes()).isEqualTo(64);
    }

    @Test
    void aSecondCopyIsFoundByVerifyThrownByAReapAndLoggedByATick() {
        start();
        long block = freeTwice();
        assertThat(umem.inspector().verify())
                .map(UmemException::kind, UmemException::address)
                .containsExactly(tuple(Kind.DOUBLE_FREE, block));
        assertFault(Kind.DOUBLE_FREE, "some time ago", umem::reap);
        freeTwice();
        assertThat(Logged.during(engine::tick)).singleElement().asString().startsWith("DOUBLE_FREE");
    }

    @Test
    void stateBytesCatchASecondFreeAtOnceUnlessTheCacheOptedOut() {
        start("lite");
        assertFault(Kind.DOUBLE_FREE, "already free", this::freeTwice);
        umem.cache("c", 64).noDebug().build();
        assertThat(engine.registry.caches().getLast().shape.exact()).isFalse();
    }

    @Test
    void anErrorThatWasFoundUnderALockIsThrownByTheNextSlowFree() {
        start("slabs");
        long block = umem.alloc(64);
        engine.faults().accept(errors.getFirst());
        assertThatThrownBy(() -> umem.free(block, 64)).isSameAs(errors.getFirst());
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void verifyFindsDamageInEachLayer() {
        start("lite");
        long kept = umem.alloc(64);
        long block = umem.alloc(64);
        umem.free(block, 64);
        slabAt(block).setHeld(block, true);
        assertFinds("both free and held");
        slabAt(block).setHeld(block, false);
        cacheAt(kept).slabs.giveOne(block);
        assertFinds("free twice over");
        assertThat(cacheAt(kept).slabs.takeOne()).isEqualTo(block);

        long large = umem.alloc(MIB);
        Map<Long, Segment> segments = new HashMap<>();
        engine.heap().walk((segment, _) -> segments.put(segment.start(), segment));
        purge(engine.heap(), segments.get(large), large + MIB - 4096, large + MIB);
        assertFinds("pages that are not committed");
        umem.free(large, MIB);

        purge(engine.heap(), segments.get(BASE), BASE, BASE + 4096);
        assertFinds("a taken block lies on a page that is not committed");
        assertThat(engine.heap().commit(segments.get(BASE), BASE, BASE + 4096)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(longs = {100, 1 << 20})
    void theFreeThatEndsAReallocDoesNotThrowTheFaultOfAnotherBlock(long size) {
        start("slabs");
        MallocHeap malloc = umem.newMallocHeap();
        long old = malloc.allocate(size);
        engine.faults().accept(errors.getFirst());
        assertThat(Logged.during(() -> {
                    malloc.free(old);
                    engine.faults().logDeferred();
                }))
                .hasSize(1);
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void aLargeBlockInAThreadsBinIsFreeToAllWhoAsk() {
        fit = HeapFit.INSTANT;
        start();
        MallocHeap malloc = umem.newMallocHeap();
        long block = umem.alloc(MIB);
        long malloced = malloc.allocate(MIB);
        umem.free(block, MIB);
        malloc.free(malloced);
        assertThat(umem.stats().threads().getFirst().cachedBytes()).isEqualTo(2 * MIB);
        assertFault(Kind.DOUBLE_FREE, "already free", () -> umem.free(block, MIB));
        assertFault(Kind.DOUBLE_FREE, "already free", () -> malloc.free(malloced));
        assertFault(Kind.DOUBLE_FREE, "already free", () -> malloc.usableSize(malloced));
        assertFault(Kind.DOUBLE_FREE, "already free", () -> malloc.resize(malloced, 2 * MIB));
        assertThat(umem.inspector().whatis(block)).isEmpty();
        assertThat(umem.stats().usedBytes()).isZero();

        assertThat(umem.alloc(MIB - 1)).isEqualTo(block);
        assertFault(Kind.BAD_SIZE, "1048575 bytes", () -> umem.free(block, MIB));
    }

    private void assertFinds(String words) {
        assertThat(umem.inspector().verify()).singleElement().asString().contains(words);
    }

    private long freeTwice() {
        long block = umem.alloc(64);
        long between = umem.alloc(64);
        umem.free(block, 64);
        umem.free(between, 64);
        umem.free(block, 64);
        return block;
    }
}
