package io.umem.tests.scope;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.util.Comparator.comparingLong;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.params.provider.EnumSource.Mode.MATCH_ALL;

import io.umem.Umem;
import io.umem.slab.scope.Scopes;
import io.umem.tests.support.Garbage;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.IntSupplier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The contract of {@link Arena}. The JDK's own arenas take the same tests, which shows that the tests are right. */
@SuppressWarnings("MustBeClosedChecker") // closed after each test
class ArenaContractTest {
    private static final String CLOSEABLE = ".*_(CONFINED|SHARED)";

    enum ArenaKind {
        JDK_CONFINED,
        JDK_SHARED,
        JDK_AUTO,
        UMEM_CONFINED,
        PACKED_CONFINED,
        UMEM_SHARED,
        UMEM_AUTO
    }

    private final Umem umem = Umem.builder().ignoreEnvironment().debug("lite").build();
    private final List<Arena> closeable = new ArrayList<>();
    private boolean collected;

    @AfterEach
    void everyBlockComesBack() {
        try (umem) {
            closeable.stream().filter(arena -> arena.scope().isAlive()).forEach(Arena::close);
            if (collected) {
                Garbage.collectUntil(() -> umem.stats().usedBytes() == 0);
            }
            assertThat(umem.stats().usedBytes()).isZero();
            assertThat(umem.inspector().verify()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void segmentsAreZeroedAlignedSizedAndInTheArenasScope(ArenaKind kind) {
        for (int round = 0; round < 2; round++) { // the second gets the blocks that the first dirtied
            Arena arena = open(kind);
            for (long size : new long[] {1, 7, 8, 9, 24, 100, 4096, 140_000}) {
                for (long alignment : new long[] {1, 2, 8, 16, 32, 64, 4096, 1 << 16}) {
                    MemorySegment segment = arena.allocate(size, alignment);
                    assertThat(segment.byteSize()).isEqualTo(size);
                    assertThat(segment.address() % alignment).isZero();
                    assertThat(segment.scope()).isEqualTo(arena.scope());
                    assertThat(segment.mismatch(MemorySegment.ofArray(new byte[(int) size])))
                            .isEqualTo(-1);
                    assertThatThrownBy(() -> segment.get(JAVA_BYTE, size))
                            .isInstanceOf(IndexOutOfBoundsException.class);
                    segment.fill((byte) -1);
                }
            }
            closeable.stream().filter(arena::equals).forEach(Arena::close);
        }
    }

    @ParameterizedTest
    @EnumSource
    void manySegmentsDoNotOverlap(ArenaKind kind) {
        Arena arena = open(kind);
        List<MemorySegment> segments = new Random(1)
                .ints(2000, 1, 2500)
                .mapToObj(arena::allocate)
                .sorted(comparingLong(MemorySegment::address))
                .toList();
        for (int i = 1; i < segments.size(); i++) {
            assertThat(segments.get(i).asOverlappingSlice(segments.get(i - 1))).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void emptySegmentsHaveAlignedAddressesOfTheirOwn(ArenaKind kind) {
        Arena arena = open(kind);
        List<MemorySegment> segments = List.of(arena.allocate(0), arena.allocate(0), arena.allocate(0, 256));
        assertThat(segments).extracting(MemorySegment::byteSize).containsOnly(0L);
        assertThat(segments)
                .extracting(MemorySegment::address)
                .doesNotHaveDuplicates()
                .doesNotContain(0L);
        assertThat(segments.getLast().address() % 256).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void badArgumentsAreRefusedAndTheArenaGoesOn(ArenaKind kind) {
        Arena arena = open(kind);
        for (long[] bad : new long[][] {{-1, 8}, {8, 0}, {8, -8}, {8, 24}, {0, 3}, {8, Long.MIN_VALUE}}) {
            assertThatThrownBy(() -> arena.allocate(bad[0], bad[1])).isInstanceOf(IllegalArgumentException.class);
        }
        assertThat(arena.allocateFrom("größe").getString(0)).isEqualTo("größe");
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = CLOSEABLE)
    void impossibleRequestsRunOutOfMemory(ArenaKind kind) {
        Arena arena = open(kind);
        for (long[] huge : new long[][] {{Long.MAX_VALUE, 1}, {1L << 60, 4096}, {8, 1L << 62}}) {
            assertThatThrownBy(() -> arena.allocate(huge[0], huge[1])).isInstanceOf(OutOfMemoryError.class);
        }
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = CLOSEABLE)
    void nothingWorksAfterClose(ArenaKind kind) {
        Arena arena = open(kind);
        MemorySegment segment = arena.allocate(8);
        var buffer = segment.asByteBuffer();
        arena.close();
        assertThat(segment.scope().isAlive()).isFalse();
        assertThat(List.<ThrowingCallable>of(
                        () -> segment.get(JAVA_BYTE, 0),
                        buffer::get,
                        () -> arena.allocate(0),
                        () -> arena.allocate(Long.MAX_VALUE),
                        arena::close))
                .allSatisfy(use -> assertThatThrownBy(use).isInstanceOf(IllegalStateException.class));
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = ".*_CONFINED")
    void aConfinedArenaRefusesOtherThreadsBeforeDoingAnything(ArenaKind kind) {
        Arena arena = open(kind);
        MemorySegment segment = arena.allocateFrom(JAVA_LONG, 42);
        long used = umem.stats().usedBytes();
        assertThat(List.<ThrowingCallable>of(
                        () -> segment.get(JAVA_LONG, 0),
                        () -> arena.allocate(8),
                        () -> arena.allocate(Long.MAX_VALUE),
                        arena::close))
                .allSatisfy(use -> assertThat(thrownElsewhere(use)).isInstanceOf(WrongThreadException.class));
        assertThat(umem.stats().usedBytes()).isEqualTo(used);
        assertThat(segment.get(JAVA_LONG, 0)).isEqualTo(42);
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = ".*_(SHARED|AUTO)")
    void otherArenasServeAnyThread(ArenaKind kind) {
        Arena arena = open(kind);
        MemorySegment segment = arena.allocate(8);
        assertThat(thrownElsewhere(() -> segment.copyFrom(arena.allocateFrom(JAVA_LONG, 42))))
                .isNull();
        assertThat(segment.get(JAVA_LONG, 0)).isEqualTo(42);
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = ".*_AUTO")
    void anAutomaticArenaCannotBeClosed(ArenaKind kind) {
        Arena arena = open(kind);
        MemorySegment segment = arena.allocateFrom(JAVA_LONG, 42);
        assertThatThrownBy(arena::close).isInstanceOf(UnsupportedOperationException.class);
        assertThat(arena.allocate(8).address()).isNotEqualTo(segment.address());
        assertThat(segment.get(JAVA_LONG, 0)).isEqualTo(42);
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = CLOSEABLE)
    @SuppressWarnings("restricted")
    void aCloseDuringANativeCallFailsAndFreesNothing(ArenaKind kind) throws Throwable {
        Arena arena = open(kind);
        MemorySegment numbers = arena.allocateFrom(JAVA_INT, 7, 7);
        long used = umem.stats().usedBytes();
        List<Throwable> thrown = new ArrayList<>();
        IntSupplier closer = () -> {
            thrown.add(catchThrowable(arena::close));
            return 0;
        };
        Linker linker = Linker.nativeLinker();
        MethodHandle compare = MethodHandles.dropArguments(
                MethodHandles.lookup()
                        .findVirtual(IntSupplier.class, "getAsInt", MethodType.methodType(int.class))
                        .bindTo(closer),
                0,
                MemorySegment.class,
                MemorySegment.class);
        linker.downcallHandle(
                        linker.defaultLookup().findOrThrow("qsort"),
                        FunctionDescriptor.ofVoid(ADDRESS, JAVA_LONG, JAVA_LONG, ADDRESS))
                .invoke(
                        numbers,
                        2L,
                        4L,
                        linker.upcallStub(compare, FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS), Arena.ofAuto()));

        assertThat(thrown).isNotEmpty().hasOnlyElementsOfType(IllegalStateException.class);
        assertThat(umem.stats().usedBytes()).isEqualTo(used);
        assertThat(arena.allocate(8).address()).isNotEqualTo(numbers.address());
        assertThat(numbers.toArray(JAVA_INT)).containsExactly(7, 7);
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = ".*_SHARED")
    void allocationsThatRaceWithTheCloseSucceedOrAreRefused(ArenaKind kind) throws InterruptedException {
        for (int round = 0; round < 15; round++) {
            Arena arena = open(kind);
            CountDownLatch allocating = new CountDownLatch(2);
            var endings = new ConcurrentLinkedQueue<Throwable>();
            Runnable allocator = () -> endings.add(catchThrowable(() -> {
                allocating.countDown();
                while (arena.scope().isAlive()) {
                    arena.allocate(16);
                }
                arena.allocate(16);
            }));
            List<Thread> threads = List.of(
                    Thread.ofPlatform().start(allocator), Thread.ofVirtual().start(allocator));
            allocating.await();
            arena.close();
            for (Thread thread : threads) {
                thread.join();
            }
            assertThat(endings).hasSize(2).hasOnlyElementsOfType(IllegalStateException.class);
        }
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = CLOSEABLE)
    @SuppressWarnings("restricted")
    void aCleanupActionThatThrowsDoesNotKeepTheMemory(ArenaKind kind) {
        Arena arena = open(kind);
        RuntimeException failure = new IllegalStateException("from the cleanup action");
        arena.allocate(100).reinterpret(arena, _ -> {
            throw failure;
        });
        assertThatThrownBy(arena::close).isSameAs(failure);
        assertThat(arena.scope().isAlive()).isFalse();
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @ParameterizedTest
    @EnumSource(mode = MATCH_ALL, names = CLOSEABLE)
    @SuppressWarnings("restricted")
    void aSecondCloseDuringTheFirstFailsAndFreesNothing(ArenaKind kind) {
        Arena arena = open(kind);
        MemorySegment segment = arena.allocateFrom(JAVA_LONG, 42);
        long used = umem.stats().usedBytes();
        List<Object> seen = new ArrayList<>();
        segment.reinterpret(arena, _ -> {
            seen.add(catchThrowable(arena::close) instanceof IllegalStateException);
            seen.add(thrownElsewhere(arena::close) != null);
            seen.add(umem.stats().usedBytes());
        });
        arena.close();
        assertThat(seen).containsExactly(true, true, used);
    }

    private Arena open(ArenaKind kind) {
        Arena arena = switch (kind) {
            case JDK_CONFINED -> Arena.ofConfined();
            case JDK_SHARED -> Arena.ofShared();
            case JDK_AUTO -> Arena.ofAuto();
            case UMEM_CONFINED -> umem.newConfinedArena();
            case PACKED_CONFINED -> Scopes.packed(umem, () -> {});
            case UMEM_SHARED -> umem.newSharedArena();
            case UMEM_AUTO -> umem.newAutoArena();
        };
        if (kind.name().matches(CLOSEABLE)) {
            closeable.add(arena);
        }
        collected |= kind == ArenaKind.UMEM_AUTO;
        return arena;
    }

    private static Throwable thrownElsewhere(ThrowingCallable use) {
        return CompletableFuture.supplyAsync(() -> catchThrowable(use), Thread.ofPlatform()::start)
                .join();
    }
}
