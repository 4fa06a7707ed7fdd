package io.umem.vmem.internal;

import static io.umem.vmem.Constraints.NONE;
import static io.umem.vmem.internal.Arenas.assertBadFree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.umem.UmemException.Kind;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import io.umem.vmem.Vmem.Extent;
import java.util.List;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class VmemTest {
    private final Vmem.Builder builder = Vmem.builder("test arena").quantum(8);

    @Test
    void sizesAreRoundedAndZeroIsAnAddress() {
        Vmem arena = builder.span(0, 80).build();
        assertThat(arena.alloc(9)).isZero();
        assertThat(arena.name()).isEqualTo("test arena");
        assertThat(List.of(arena.quantum(), arena.totalSize(), arena.allocatedSize(), arena.freeSize()))
                .containsExactly(8L, 80L, 16L, 64L);
        assertThat(LongStream.of(-1, 0, 79, 80).filter(arena::contains)).containsExactly(0L, 79L);
    }

    @Test
    void segmentsCoalesceAtOnceButOnlyWithinTheirSpan() {
        Vmem arena = builder.span(0, 24).span(24, 24).fit(Fit.FIRST).build();
        assertThat(LongStream.generate(() -> arena.alloc(8)).limit(7)).containsExactly(0L, 8L, 16L, 24L, 32L, 40L, -1L);
        LongStream.of(0, 16, 8, 24).forEach(address -> arena.free(address, 8));
        assertThat(arena.walk())
                .containsExactly(
                        new Extent(0, 24, false),
                        new Extent(24, 8, false),
                        new Extent(32, 8, true),
                        new Extent(40, 8, true));
        assertThat(arena.alloc(32)).isEqualTo(Vmem.FAILED);
    }

    @ParameterizedTest
    @CsvSource({
        "80, 80, overlaps", "72, 16, overlaps", "152, 16, overlaps", "96, 8, overlaps", "0, 800, overlaps",
        "-8, 8, negative", "4, 8, quantum", "0, 12, quantum", "0, 0, above 0", "0, -8, above 0",
        "9223372036854775800, 8, MAX_VALUE"
    })
    void badSpansAreRefused(long base, long size, String reason) {
        Vmem arena = builder.span(80, 80).build();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> arena.add(base, size))
                .withMessageContaining(reason);
        assertThat(arena.walk()).containsExactly(new Extent(80, 80, false));
    }

    @ParameterizedTest
    @CsvSource({"INSTANT, 2000", "BEST, 2000", "FIRST, 1000", "NEXT, 1000"})
    void eachFitTakesItsOwnSegment(Fit fit, long expected) {
        Vmem arena = builder.span(0, 16)
                .span(2000, 40)
                .span(1000, 400)
                .span(3000, 80)
                .build();
        assertThat(arena.alloc(24, fit)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 4})
    void nextFitReusesAnIdOnlyAfterItWraps(long cacheMax) {
        Vmem ids = Vmem.builder("ids")
                .span(1, 3)
                .fit(Fit.NEXT)
                .quantumCacheMax(cacheMax)
                .build();
        for (long expected : new long[] {1, 2, 3, 1, 2}) {
            assertThat(ids.alloc(1)).isEqualTo(expected);
            ids.free(expected, 1);
        }
    }

    @ParameterizedTest
    @EnumSource
    void constraintsCombine(Fit fit) {
        Vmem arena = builder.span(0, 4096).build();
        // 104 is the first address in phase, but the range would cross 128 from there.
        assertThat(arena.alloc(32, NONE.alignedTo(32, 8).notCrossing(128).within(100, 168), fit))
                .isEqualTo(136);
        assertThat(arena.alloc(8, NONE.within(136, 175), fit)).isEqualTo(Vmem.FAILED);
        arena.free(136, 32);
        assertThat(arena.allocatedSize()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void nothingOverflows(Fit fit) {
        long max = Long.MAX_VALUE;
        assertThat(builder.span(0, 80).build().alloc(max, fit)).isEqualTo(Vmem.FAILED);

        Vmem all = Vmem.builder("all").span(0, max).fit(fit).build();
        assertThat(all.alloc(max)).isZero();
        all.free(0, max);
        assertThat(all.alloc(1L << 62, NONE.alignedTo(1L << 62).within(1, max))).isEqualTo(Vmem.FAILED);
        assertThat(all.alloc(2, NONE.alignedTo(1L << 62, 5).within(max - 9, max)))
                .isEqualTo(Vmem.FAILED);
        assertThat(all.alloc(1, NONE.notCrossing(1L << 62).within(max - 1, max)))
                .isEqualTo(max - 1);
        assertThat(all.alloc(max - 1)).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 64})
    void aBadFreeThrowsAndChangesNothing(long cacheMax) {
        Vmem arena = builder.span(80, 800).quantumCacheMax(cacheMax).build();
        long held = arena.alloc(16);
        long freed = arena.alloc(16);
        arena.free(freed, 16);

        for (long address : new long[] {Vmem.FAILED, Long.MIN_VALUE, 72, 880}) {
            assertBadFree(arena, address, 16, Kind.BAD_ADDRESS);
        }
        for (long size : new long[] {8, 17, 800, 0, -1, -16, Long.MAX_VALUE, Long.MIN_VALUE}) {
            assertBadFree(arena, held, size, Kind.BAD_SIZE);
        }
        assertBadFree(arena, held + 1, 16, Kind.BAD_BASE);
        assertBadFree(arena, held + 8, 8, Kind.BAD_BASE);
        assertBadFree(arena, freed, 16, Kind.DOUBLE_FREE);
        assertBadFree(arena, freed, 8, Kind.DOUBLE_FREE);
        assertBadFree(arena, freed + 8, 8, Kind.DOUBLE_FREE);
        assertBadFree(arena, 872, 8, Kind.DOUBLE_FREE);
        assertThat(arena.walk()).containsExactly(new Extent(80, 16, true), new Extent(96, 784, false));
    }

    @Test
    void badArgumentsSayWhatIsWrong() {
        Vmem arena = builder.span(0, 800).build();
        refused("above 0: 0", () -> arena.alloc(0));
        refused("above 0: -1", () -> arena.alloc(-1));
        refused("phase", () -> arena.alloc(8, NONE.alignedTo(16, 4)));
        refused("must cross", () -> arena.alloc(17, NONE.notCrossing(16)));
        refused("must cross", () -> arena.alloc(16, NONE.alignedTo(64, 24).notCrossing(32)));
        for (long bad : new long[] {3, -4, Long.MIN_VALUE}) {
            refused("alignment", () -> NONE.alignedTo(bad));
            refused("boundary", () -> NONE.notCrossing(bad));
            refused("quantum", () -> Vmem.builder("q").quantum(bad).build());
        }
        refused("alignment", () -> NONE.alignedTo(0));
        refused("quantum", () -> Vmem.builder("q").quantum(0).build());
        refused("phase", () -> NONE.alignedTo(8, 8));
        refused("phase", () -> NONE.alignedTo(8, -1));
        refused("range", () -> NONE.within(-1, 8));
        refused("range", () -> NONE.within(8, 8));
        refused("importSize", () -> Vmem.builder("i").importSize(-1).build());
        refused("quantumCacheMax", () -> Vmem.builder("c").quantumCacheMax(-1).build());
        refused("quantumCacheMax", () -> Vmem.builder("c").quantumCacheMax(1025).build());
        assertThatNullPointerException().isThrownBy(() -> Vmem.builder(null));
        assertThatNullPointerException().isThrownBy(() -> arena.alloc(8, (Fit) null));
        assertThat(arena.allocatedSize()).isZero();
    }

    @Test
    void closingStopsAllocationAndTakesNothingBack() {
        Vmem parent = Vmem.builder("parent").span(0, 800).build();
        Vmem arena = builder.source(parent).importSize(80).quantumCacheMax(8).build();
        long held = arena.alloc(8);
        arena.close();
        arena.close();
        assertThatIllegalStateException()
                .isThrownBy(() -> arena.alloc(8))
                .withMessage("arena \"test arena\" is closed");
        assertThatIllegalStateException().isThrownBy(() -> arena.add(800, 8));
        assertThat(parent.allocatedSize()).isEqualTo(80);

        parent.close();
        arena.free(held, 8);
        assertThat(parent.allocatedSize()).isZero();
    }

    private static void refused(String reason, ThrowingCallable call) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(reason);
    }
}
