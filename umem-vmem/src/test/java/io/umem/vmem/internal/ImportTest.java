package io.umem.vmem.internal;

import static io.umem.vmem.Constraints.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.vmem.Constraints;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportTest {
    private final List<String> calls = new ArrayList<>();
    private LongUnaryOperator onAcquire = _ -> 1000;
    private Runnable onRelease = () -> {};
    private Vmem arena;

    private final Vmem.Builder builder = Vmem.builder("child").quantum(8).source(new Vmem.Source() {
        @Override
        public long acquire(long size) {
            called("acquire " + size);
            return onAcquire.applyAsLong(size);
        }

        @Override
        public void release(long base, long size) {
            called("release " + base + " " + size);
            onRelease.run();
        }
    });

    private void called(String call) {
        assertThat(Thread.holdsLock(((VmemArena) arena).lock)).isFalse();
        calls.add(call);
    }

    @AfterEach
    void staysSound() {
        assertThat(Arenas.verify(arena)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 16})
    void aWhollyFreeImportGoesBackAndAnAddedSpanStays(long cacheMax) {
        arena = builder.span(0, 8).importSize(60).quantumCacheMax(cacheMax).build();
        assertThat(List.of(arena.alloc(8), arena.alloc(8), arena.alloc(8))).containsExactly(0L, 1000L, 1008L);
        arena.free(0, 8);
        arena.free(1000, 8);
        assertThat(calls).containsExactly("acquire 64");
        arena.free(1008, 8);
        assertThat(calls).containsExactly("acquire 64", "release 1000 64");
        assertThat(arena.walk()).containsExactly(new Vmem.Extent(0, 8, false));
    }

    @Test
    void aRefusedImportIsTriedAgainAtTheSizeNeeded() {
        arena = builder.importSize(800).build();
        onAcquire = size -> size > 24 ? Vmem.FAILED : 1000;
        assertThat(arena.alloc(20)).isEqualTo(1000);
        assertThat(arena.alloc(800)).isEqualTo(Vmem.FAILED);
        assertThat(calls).containsExactly("acquire 800", "acquire 24", "acquire 800");
    }

    @Test
    void anImportLeavesRoomForTheAlignment() {
        arena = builder.build();
        onAcquire = _ -> 1032;
        assertThat(arena.alloc(16, NONE.alignedTo(1024).notCrossing(1024))).isEqualTo(2048);
        assertThat(calls).containsExactly("acquire 1032");
    }

    @Test
    void anImportHasRoomWhereverItsBaseFalls() {
        arena = builder.build();
        Constraints where = NONE.alignedTo(32, 24).notCrossing(128);
        for (long base = 0; base < 128; base += 8) {
            long given = base;
            onAcquire = _ -> given;
            long address = arena.alloc(48, where);
            assertThat(address % 128).isIn(24L, 56L);
            arena.free(address, 48);
        }
        assertThat(calls.getFirst()).isEqualTo("acquire 136");
    }

    @Test
    void aSizeWithNoRoomForItsAlignmentFailsWithoutAskingTheSource() {
        arena = builder.importSize(Long.MAX_VALUE).build();
        assertThat(arena.alloc(Long.MAX_VALUE - 7, NONE.alignedTo(16))).isEqualTo(Vmem.FAILED);
        assertThat(calls).isEmpty();
    }

    @Test
    void anImportOutsideTheRangeGoesBack() {
        arena = builder.build();
        assertThat(arena.alloc(8, NONE.within(0, 500))).isEqualTo(Vmem.FAILED);
        assertThat(calls).containsExactly("acquire 8", "release 1000 8");
    }

    @ParameterizedTest
    @ValueSource(longs = {1000, Vmem.FAILED})
    void whatIsFreedDuringAnImportIsUsed(long base) {
        arena = builder.span(0, 8).fit(Fit.FIRST).build();
        long held = arena.alloc(8);
        onAcquire = _ -> {
            arena.free(held, 8);
            return base;
        };
        assertThat(arena.alloc(8)).isEqualTo(held);
        assertThat(arena.totalSize()).isEqualTo(8);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1001, -16, Long.MAX_VALUE - 7})
    void aBadSpanFromTheSourceGoesBack(long base) {
        arena = builder.span(0, 8).build();
        onAcquire = _ -> base;
        assertThatIllegalStateException().isThrownBy(() -> arena.alloc(16)).withMessageContaining("from its source");
        assertThat(calls).containsExactly("acquire 16", "release " + base + " 16");
        assertThat(arena.totalSize()).isEqualTo(8);
    }

    @Test
    void whatTheSourceThrowsReachesTheCaller() {
        arena = builder.build();
        RuntimeException failure = new RuntimeException("disk full");
        long held = arena.alloc(8);
        onAcquire = _ -> {
            throw failure;
        };
        onRelease = () -> {
            throw failure;
        };
        assertThatThrownBy(() -> arena.alloc(8)).isSameAs(failure);
        assertThatThrownBy(() -> arena.free(held, 8)).isSameAs(failure);
        assertThat(arena.totalSize()).isZero();

        onAcquire = _ -> 2000;
        assertThat(arena.alloc(8)).isEqualTo(2000);
    }

    static List<Throwable> failures() {
        return List.of(new RuntimeException("disk gone"), new IOException("disk gone"), new InternalError("disk gone"));
    }

    /** Throws even a checked exception, as Kotlin may. */
    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void raise(Throwable failure) throws T {
        throw (T) failure;
    }

    @ParameterizedTest
    @MethodSource("failures")
    void aRequestThatFailsToGiveAnUnusedImportBackTakesNothing(Throwable failure) {
        arena = builder.span(0, 8).fit(Fit.FIRST).build();
        long held = arena.alloc(8);
        onAcquire = _ -> {
            arena.free(held, 8);
            return 1000;
        };
        onRelease = () -> raise(failure);
        assertThatThrownBy(() -> arena.alloc(8)).isSameAs(failure);
        assertThat(arena.allocatedSize()).isZero();
    }

    @ParameterizedTest
    @MethodSource("failures")
    void aBadSpanIsReportedEvenIfItCannotGoBack(Throwable failure) {
        arena = builder.build();
        onAcquire = _ -> 1001;
        onRelease = () -> raise(failure);
        assertThatIllegalStateException()
                .isThrownBy(() -> arena.alloc(8))
                .withMessageContaining("from its source")
                .satisfies(e -> assertThat(e.getSuppressed()).containsExactly(failure));
    }

    @Test
    void aParentArenaIsToldTheQuantumAndTheRange() {
        Vmem parent = Vmem.builder("parent").span(3, 1000).build();
        arena = builder.source(parent).importSize(64).build();
        assertThat(arena.alloc(8)).isEqualTo(8);
        assertThat(arena.alloc(8, NONE.within(500, 512))).isEqualTo(504);
        assertThat(parent.allocatedSize()).isEqualTo(72);
    }

    @Test
    void importsFillTheParentsLargerQuantum() {
        arena = builder.source(Vmem.builder("pages").quantum(4096).span(0, 8192).build())
                .build();
        assertThat(List.of(arena.alloc(8), arena.alloc(8))).containsExactly(0L, 8L);
        assertThat(arena.totalSize()).isEqualTo(4096);
    }
}
