package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.Block;
import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.Logged;
import io.umem.slab.engine.AbstractUmem;
import io.umem.slab.engine.SlabUmem;
import io.umem.tests.support.Debugged;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GuardsTest extends Debugged {
    @ParameterizedTest
    @ValueSource(strings = {"", "lite", "noabort,verbose", "contents,maxverify=1k"})
    void theEngineIsBareUnlessAModeNeedsMore(String debug) {
        assertThat(umem(debug)).isInstanceOf(SlabUmem.class);
    }

    @ParameterizedTest
    @ValueSource(longs = {4, 100, 10_000, 200_000})
    void blocksAreFilledAndEndInARedzone(long size) {
        Umem umem = umem("guards");
        long block = umem.alloc(size);
        assertThat(umem.segment(block, size).toArray(JAVA_INT)).containsOnly(0xbaddcafe);
        assertThat(umem.segment(block + size, 8).get(JAVA_LONG_UNALIGNED, 0)).isEqualTo(0xfeedfacefeedfaceL);
        umem.free(block, size);
        assertThat(umem.segment(block, size).toArray(JAVA_INT)).containsOnly(0xdeadbeef);

        long zeroed = umem.zalloc(size);
        assertThat(umem.segment(zeroed, size).toArray(JAVA_INT)).containsOnly(0);
        umem.free(zeroed, size);
    }

    @Test
    void maxverifyBoundsWhatIsFilledAndChecked() {
        Umem umem = umem("guards,maxverify=64");
        long block = umem.alloc(128);
        umem.segment(block, 128).fill((byte) 1);
        umem.free(block, 128);
        assertThat(umem.segment(block, 64).toArray(JAVA_INT)).containsOnly(0xdeadbeef);
        scribble(umem, block + 64);

        assertThat(umem.alloc(128)).isEqualTo(block);
        assertThat(umem.segment(block, 64).toArray(JAVA_INT)).containsOnly(0xbaddcafe);
        assertThat(umem.segment(block + 65, 63).toArray(JAVA_BYTE)).containsOnly(1);
        umem.free(block, 128);
    }

    @Test
    void aWriteAfterFreeIsCaughtWhateverTheMemoryIsUsedForNext() {
        Umem umem = umem("guards");
        ObjectCache plain = umem.cache("plain", 64).noDebug().build();
        List<Runnable> reuses = List.of(() -> umem.zalloc(150_000), () -> umem.alloc(16), umem::reap, () -> {
            plain.free(plain.alloc());
            umem.alloc(16);
        });
        for (Runnable reuse : reuses) {
            umem.reap();
            long block = umem.alloc(200_000);
            umem.free(block, 200_000);
            scribble(umem, block + 199_000);
            assertThat(assertFault(Kind.MODIFIED_AFTER_FREE, reuse::run).address())
                    .isEqualTo(block);
        }
    }

    @Test
    void damageThatMaintenanceFindsIsKeptUntilItIsReported() {
        Umem umem = umem("guards");
        long block = umem.alloc(200_000);
        umem.free(block, 200_000);
        scribble(umem, block);
        for (int tick = 0; tick < 3; tick++) {
            ((AbstractUmem) umem).engine().tick();
        }
        assertThat(umem.stats().committedBytes()).isZero();
        assertThat(umem.inspector().verify()).extracting(UmemException::address).containsExactly(block);
        assertThat(Logged.during(umem::close)).singleElement().asString().startsWith("MODIFIED_AFTER_FREE");
    }

    @Test
    void recordsOfBlocksLongGoneAreDropped() {
        Umem umem = umem("guards");
        long[] blocks = LongStream.range(0, 20_000).map(_ -> umem.alloc(24)).toArray();
        LongStream.of(blocks).forEach(block -> umem.free(block, 24));
        umem.reap();

        Inspector inspector = umem.inspector();
        assertThat(LongStream.of(blocks)
                        .filter(block -> inspector.whatis(block).isPresent())
                        .count())
                .isBetween(1L, 4096L);
    }

    @Test
    void aBlockOrAnArenaIsFreedDespiteAnOverrun() {
        Umem umem = umem("guards");
        Block block = umem.allocate(10);
        scribble(umem, block.address() + 10);
        assertFault(Kind.REDZONE, block::close);

        Arena arena = umem.newConfinedArena();
        scribble(umem, arena.allocate(10).address() + 10);
        arena.allocate(10);
        assertFault(Kind.REDZONE, arena::close);
    }

    @Test
    void callbacksRunOnEveryAllocationAndFreeUnlessTheCacheIsExempt() {
        Umem umem = umem("guards,mtbf=1000");
        List<String> calls = new ArrayList<>();
        for (boolean exempt : List.of(false, true)) {
            ObjectCache.Builder builder = umem.cache("counted", 40)
                    .constructor((buffer, _) -> calls.add("construct " + buffer.byteSize()))
                    .destructor(buffer -> calls.add("destroy " + buffer.get(JAVA_BYTE, 0)));
            try (ObjectCache cache = exempt ? builder.noDebug().build() : builder.build()) {
                for (int round = 0; round < 2; round++) {
                    long buffer = cache.alloc();
                    umem.segment(buffer, 40).fill((byte) 7);
                    cache.free(buffer);
                }
            }
        }
        assertThat(String.join(",", calls)).isEqualTo("construct 40,destroy 7,".repeat(2) + "construct 40,destroy 7");
    }

    @Test
    void aConstructorThatFailsOrThrowsLosesNothing() {
        Umem umem = umem("guards,firewall=1");
        List<Boolean> answers = new ArrayList<>(List.of(false));
        ObjectCache cache = umem.cache("fussy", 40)
                .constructor((_, _) -> {
                    if (answers.isEmpty()) {
                        throw new IllegalStateException("no");
                    }
                    return answers.removeFirst();
                })
                .destructor(_ -> answers.add(true))
                .build();
        assertThat(cache.alloc()).isZero();
        assertThat(umem.stats().caches()).singleElement().satisfies(row -> {
            assertThat(row.failures()).isOne();
            assertThat(row.allocations()).isZero();
        });
        assertThatIllegalStateException().isThrownBy(cache::alloc).withMessage("no");
        cache.close();
        assertThat(answers).isEmpty();
        assertThatIllegalStateException().isThrownBy(cache::alloc).withMessageContaining("closed");
        assertThatIllegalStateException().isThrownBy(() -> cache.free(16)).withMessageContaining("closed");
    }

    @Test
    void argumentsAreCheckedAsEver() {
        Umem umem = umem("guards,checknull");
        assertThat(umem.alloc(0)).isZero();
        assertThat(umem.zalloc(0)).isZero();
        umem.free(Umem.NULL, 0);
        assertFault(Kind.BAD_ADDRESS, () -> umem.free(Umem.NULL, 8));
        assertThatIllegalArgumentException().isThrownBy(() -> umem.alloc(-1));
        assertThatIllegalArgumentException().isThrownBy(() -> umem.free(16, -1));
        assertThatIllegalArgumentException().isThrownBy(() -> umem.allocAligned(8, 24));
        assertThatIllegalArgumentException().isThrownBy(() -> umem.freeAligned(16, 8, Long.MIN_VALUE));
    }

    @Test
    void aBlockOverFourGibibytesHasARedzone() {
        Umem umem = umem(builder("guards,maxverify=4k").maxMemory(8L << 30));
        long size = (1L << 32) + 1;
        long block = umem.alloc(size);
        scribble(umem, block + size);
        assertThat(assertFault(Kind.REDZONE, () -> umem.free(block, size))).hasMessageContaining("offset " + size);
        umem.free(block, size);
    }

    @Test
    void blocksAreStillCheckedAndFreedAfterClose() {
        Umem umem = umem("guards,quarantine=1m,firewall=1k,mtbf=3");
        long small = umem.alloc(10);
        long fenced = umem.alloc(2000);
        umem.close();

        assertThatIllegalStateException().isThrownBy(() -> umem.alloc(10));
        assertFault(Kind.BAD_SIZE, () -> umem.free(small, 11));
        umem.free(small, 10);
        umem.free(fenced, 2000);
        assertThat(umem.stats().reservedBytes()).isZero();
    }

    @Test
    void aBufferWithNoRecordIsNotTakenForTheBlockThatWasThereBefore() {
        Umem umem = umem("guards");
        long former = umem.alloc(300_000);
        umem.free(former, 300_000);
        try (ObjectCache exempt = umem.cache("exempt", 64).noDebug().build()) {
            long[] buffers = {exempt.alloc(), exempt.alloc()};
            assertThat(buffers[1]).isBetween(former + 1, former + 300_000);

            assertFault(Kind.WRONG_CACHE, () -> umem.free(buffers[1], 64));
            LongStream.of(buffers).forEach(exempt::free);
        }
    }

    @ParameterizedTest
    @CsvSource({"5, 8", "9, 16", "1, 2"})
    void aSegmentThatIsSmallerThanItsAlignmentEndsInARedzoneToo(long size, long alignment) {
        Umem umem = umem("guards");
        Arena arena = umem.newConfinedArena();
        long address = arena.allocate(size, alignment).address();
        assertThat(address % alignment).isZero();
        scribble(umem, address + size);

        assertFault(Kind.REDZONE, arena::close);
    }

    @Test
    void aConstructorThatThrowsCountsAsNoAllocation() {
        Umem umem = umem("guards");
        try (ObjectCache cache = umem.cache("broken", 64)
                .constructor((_, _) -> {
                    throw new IllegalStateException();
                })
                .build()) {
            assertThatIllegalStateException().isThrownBy(cache::alloc);
            assertThat(umem.stats().caches()).singleElement().matches(row -> row.allocations() == 0);
        }
    }
}
