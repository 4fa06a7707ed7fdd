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
import io.umem.internal.Settings.OnError;
import io.umem.slab.Logged;
import io.umem.slab.slabs.TagStore;
import io.umem.vmem.internal.Segment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsTest extends EngineRig {
    private final List<UmemException> heard = new ArrayList<>();
    private final List<UmemException> errors = LongStream.range(0, 70)
            .mapToObj(i -> new UmemException(Kind.DOUBLE_FREE, i, "test"))
            .toList();

    @Test
    void theFirstDeferredErrorIsThrownAndTheOthersAreLogged() {
        Faults faults = new Faults("", debug(), heard::add);
        errors.forEach(faults::defer);
        assertThat(heard).isEmpty();
        assertThat(Logged.during(() -> assertThatThrownBy(faults::raiseDeferred).isSameAs(errors.getFirst())))
                .hasSize(63);
        faults.defer(errors.getLast());
        faults.logDeferred();
        faults.raiseDeferred();
        assertThat(heard).hasSize(65).endsWith(errors.getFirst(), errors.getLast());
        assertThat(faults.recent()).isEqualTo(heard.subList(1, 65));
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "lite", "magazines", "slabs"})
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
        assertFault(Kind.BAD_ADDRESS, "in no block of ours", () -> umem.free(BASE + 16 * KIB - 1, 48));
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
    void tagsCatchASecondFreeAtOnceUnlessTheCacheOptedOut() {
        start("lite");
        assertFault(Kind.DOUBLE_FREE, "already free", this::freeTwice);
        umem.cache("c", 64).noDebug().build();
        assertThat(engine.registry.caches().getLast().isTagged()).isFalse();
    }

    @Test
    void anErrorThatWasFoundUnderALockIsThrownByTheNextSlowFree() {
        start("slabs");
        long block = umem.alloc(64);
        engine.faults().defer(errors.getFirst());
        assertThatThrownBy(() -> umem.free(block, 64)).isSameAs(errors.getFirst());
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void verifyFindsDamageInEachLayer() {
        start("lite");
        Cache cache = engine.sized.cacheOf(64);
        long block = umem.alloc(64);
        umem.free(block, 64);
        TagStore.setHeld(cache.tagOf(block), true);
        assertFinds("both free and held");
        TagStore.setHeld(cache.tagOf(block), false);
        cache.slabs.giveOne(block);
        assertFinds("free twice over");
        assertThat(cache.slabs.takeOne()).isEqualTo(block);

        long large = umem.alloc(MIB);
        Map<Long, Segment> segments = new HashMap<>();
        engine.heap().walk(segment -> segments.put(segment.start(), segment));
        Segment segment = segments.get(large);
        segment.setTag(MIB - 4096);
        assertFinds("umem_oversize has 1 blocks of 1044480 bytes");
        segment.setTag(MIB);
        engine.heap().purge(segment, large + MIB - 4096, large + MIB);
        assertFinds("pages that are not committed");
        umem.free(large, MIB);

        engine.heap().setSlab(segments.get(BASE), null);
        assertThat(umem.inspector().verify().getFirst()).hasMessageContaining("does not lead to it");
        umem = null; // beyond repair
        engine.close();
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
