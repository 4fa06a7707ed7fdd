package io.umem.tests.scope;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.slab.scope.Scopes;
import io.umem.tests.support.Garbage;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What our arenas do with the allocator behind them. */
class ArenaMemoryTest {
    private static final long MIB = 1 << 20;

    private final Umem umem =
            Umem.builder().ignoreEnvironment().maxMemory(16 * MIB).build();

    @AfterEach
    void close() {
        try (umem) {
            Garbage.collectUntil(() -> umem.stats().usedBytes() == 0);
        }
    }

    @Test
    void theLimitIsAnOutOfMemoryErrorAndTheArenaGoesOn() {
        try (Arena arena = umem.newConfinedArena()) {
            arena.allocate(10 * MIB);
            assertThatThrownBy(() -> arena.allocate(10 * MIB))
                    .isInstanceOf(OutOfMemoryError.class)
                    .hasMessageContaining("10485760 bytes");
            assertThat(arena.allocate(MIB).byteSize()).isEqualTo(MIB);
        }
    }

    @Test
    void aPackedArenaStartsSmallAndWastesLittle() {
        try (Arena arena = Scopes.packed(umem, () -> {})) {
            long asked = arena.allocate(8).byteSize();
            assertThat(umem.stats().usedBytes()).isEqualTo(4096);
            for (int size = 1; size <= 2048; size += 3) {
                MemorySegment segment = arena.allocate(size);
                Inspector.BlockInfo chunk =
                        umem.inspector().whatis(segment.address()).orElseThrow();
                assertThat(segment.address() + size).isLessThanOrEqualTo(chunk.address() + chunk.size());
                asked += size;
            }
            assertThat(umem.stats().usedBytes()).isBetween(asked, asked + asked / 10);
        }
    }

    @Test
    void aPackedArenaZeroesEverySegmentOfAUsedChunk() {
        for (int round = 0; round < 3; round++) {
            try (Arena arena = Scopes.packed(umem, () -> {})) {
                for (int size : new Random(round).ints(300, 1, 2049).toArray()) {
                    MemorySegment segment = arena.allocate(size);
                    assertThat(segment.mismatch(MemorySegment.ofArray(new byte[size])))
                            .isEqualTo(-1);
                    segment.fill((byte) -1);
                }
            }
        }
    }

    @Test
    void aPackedArenaServesASegmentWhenThereIsNoRoomForAChunk() {
        long neighbour = umem.alloc(64); // its page has room for more
        try (Arena filler = umem.newSharedArena();
                Arena arena = Scopes.packed(umem, () -> {})) {
            assertThatThrownBy(() -> LongStream.range(0, 16 * MIB / 2048).forEach(_ -> filler.allocate(2048)))
                    .isInstanceOf(OutOfMemoryError.class);
            long used = umem.stats().usedBytes();
            arena.allocate(64);
            assertThat(umem.stats().usedBytes()).isEqualTo(used + 64);
            AtomicInteger reaps = new AtomicInteger();
            try (ObjectCache _ =
                    umem.cache("counter", 8).reclaim(reaps::incrementAndGet).build()) {
                arena.allocate(64);
            }
            assertThat(reaps).as("reaps for a second segment").hasValue(0);
        } finally {
            umem.free(neighbour, 64);
        }
    }

    @Test
    void everyBlockIsFreedEvenIfSomeFreesThrow() {
        Arena arena = umem.newSharedArena();
        for (int i = 0; i < 5; i++) {
            arena.allocate(100);
        }
        List<MemorySegment> stolen = List.of(arena.allocate(MIB), arena.allocate(MIB));
        arena.allocate(100);
        stolen.forEach(segment -> umem.free(segment.address(), MIB));
        assertThatThrownBy(arena::close)
                .isInstanceOfSatisfying(
                        UmemException.class, e -> assertThat(e.getSuppressed()).hasSize(1));
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void anAllocationThatIsOvertakenByTheCloseFreesItsBlock() {
        Arena arena = umem.newSharedArena();
        arena.allocate(10 * MIB);
        Runnable closeOnce = () -> {
            if (arena.scope().isAlive()) {
                arena.close();
            }
        };
        try (ObjectCache _ = umem.cache("closer", 8).reclaim(closeOnce).build()) {
            assertThatThrownBy(() -> arena.allocate(10 * MIB)).isInstanceOf(IllegalStateException.class);
        }
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    void debuggingCoversSegments() {
        try (Umem audited = Umem.builder().ignoreEnvironment().debug("audit").build();
                Arena arena = audited.newConfinedArena()) {
            var block =
                    audited.inspector().whatis(arena.allocate(100, 8).address()).orElseThrow();
            assertThat(block.size()).isEqualTo(100);
            assertThat(block.allocatedBy().orElseThrow().stack().getFirst().getMethodName())
                    .isEqualTo("debuggingCoversSegments");
        }
    }

    @Test
    void segmentsOutliveTheAllocatorAndAreStillFreed() {
        Arena arena = umem.newConfinedArena();
        MemorySegment segment = arena.allocateFrom(JAVA_LONG, 42);
        umem.close();
        assertThatThrownBy(() -> arena.allocate(8)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> arena.allocate(MIB)).isInstanceOf(IllegalStateException.class);
        assertThat(segment.get(JAVA_LONG, 0)).isEqualTo(42);
        arena.close();
        assertThat(umem.stats().reservedBytes()).isZero();
    }

    @Test
    void automaticMemoryLivesAsLongAsAnyViewOfIt() {
        ByteBuffer view =
                umem.newAutoArena().allocate(MIB).fill((byte) 7).asSlice(8, 8).asByteBuffer();
        umem.newAutoArena().allocate(2 * MIB);
        Garbage.collectUntil(() -> umem.stats().usedBytes() < 2 * MIB);
        assertThat(umem.stats().usedBytes()).isEqualTo(MIB);
        assertThat(view.get(0)).isEqualTo((byte) 7);
    }

    /** The callback stands for other threads, which fill the heap with garbage again after the first collection. */
    @Test
    void automaticGarbageThatIsMadeDuringTheWaitIsCollectedToo() {
        umem.newAutoArena().allocate(9 * MIB);
        long stopper = umem.alloc(3 * MIB);
        AtomicBoolean refilled = new AtomicBoolean();
        Runnable refill = () -> {
            if (!refilled.get() && umem.stats().usedBytes() == 3 * MIB) {
                refilled.set(true);
                umem.newAutoArena().allocate(9 * MIB);
                umem.free(stopper, 3 * MIB);
            }
        };

        try (ObjectCache _ = umem.cache("rival", 8).reclaim(refill).build()) {
            umem.newAutoArena().allocate(14 * MIB);
        }

        assertThat(refilled).isTrue();
    }

    @Test
    void automaticGarbageIsCollectedBeforeARefusalWhichKeepsAnInterrupt() {
        for (int i = 0; i < 3; i++) {
            umem.newAutoArena().allocate(10 * MIB);
        }
        Thread.currentThread().interrupt();
        MemorySegment held = umem.newAutoArena().allocate(10 * MIB);
        assertThat(Thread.interrupted()).isTrue();
        assertThatThrownBy(() -> umem.newAutoArena().allocate(10 * MIB)).isInstanceOf(OutOfMemoryError.class);
        assertThat(held.get(JAVA_LONG, 0)).isZero();
    }
}
