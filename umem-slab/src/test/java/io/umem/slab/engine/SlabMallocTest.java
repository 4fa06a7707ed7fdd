package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException.Kind;
import io.umem.internal.MallocHeap;
import io.umem.internal.MallocHeap.Part;
import io.umem.internal.MallocHeap.SmallBlocks;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings.HeapFit;
import io.umem.slab.FakeBackend;
import io.umem.slab.slabs.LargeBlocks;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlabMallocTest extends EngineRig {
    private MallocHeap malloc;

    @BeforeEach
    void makeAMalloc() {
        start();
        malloc = umem.newMallocHeap();
    }

    @ParameterizedTest
    @CsvSource({"0, 16", "24, 16", "100, 48", "1025, 16", "1032, 64", "1040, 64", "1041, 64", "131100, 4096"})
    void sizesBelowTheLimitAreRoundedToTheGrainAndTheOthersToAClass(int smallLimit, long grain) {
        LargeBlocks family = engine.registry.createFamily("test");
        ClassCaches classes = new ClassCaches(engine, family, "test_", true, SmallBlocks.DEFAULT);
        assertThat(classes.cacheOf(40).shape.size()).isEqualTo(48);
        assertThat(classes.configure(new SmallBlocks(smallLimit, grain, 10))).isTrue();
        long[] sizes = LongStream.concat(LongStream.rangeClosed(1, 2100), LongStream.range(131_000, 131_200))
                .toArray();
        for (int pass = 0; pass < 2; pass++) {
            assertThat(Arrays.stream(sizes).filter(size -> {
                        Cache cache = classes.cacheOf(size);
                        if (size < smallLimit) {
                            return !classes.isSmall(cache) || cache.shape.size() != Math.ceilDiv(size, grain) * grain;
                        }
                        return SizeClasses.isSmall(size)
                                ? classes.isSmall(cache)
                                        || cache.shape.size()
                                                != engine.sizeClasses.size(engine.sizeClasses.indexOf(size, 1))
                                : cache != null;
                    }))
                    .isEmpty();
        }
        assertThat(classes.configure(SmallBlocks.DEFAULT)).isEqualTo(smallLimit == 0);
    }

    @Test
    void blocksThatShareAnEntryOfThePageMapWorkAllTheSame() {
        long first = malloc.allocate(48);
        umem.alloc(backend.spans.values().iterator().next() - 16 * KIB);
        backend.start = (first & -16 * KIB) + (1L << 40);
        long second = malloc.allocate(80);
        assertThat(engine.pageMap.peek(second)).isSameAs(engine.pageMap.peek(first));
        for (int round = 0; round < 2; round++) {
            malloc.free(second);
            assertFault(Kind.DOUBLE_FREE, "malloc_80", () -> malloc.free(second));
            assertThat(malloc.allocate(80)).isEqualTo(second);
        }
        assertFault(Kind.BAD_BASE, "offset 16", () -> malloc.free(second + 16));
        malloc.free(first);
        assertThat(malloc.usableSize(second)).isEqualTo(80);
    }

    @Test
    void laterMallocsWorkAndStayApart() {
        List<MallocHeap> mallocs = Stream.generate(umem::newMallocHeap).limit(3).toList();
        for (MallocHeap each : mallocs) {
            for (long size : new long[] {8, 23, 24, 5000}) {
                long block = each.allocate(size);
                assertFault(Kind.WRONG_CACHE, "malloc", () -> malloc.free(block));
                each.free(block);
                assertThat(each.allocate(size)).isEqualTo(block);
                each.free(block);
            }
        }
    }

    @Test
    void mostOfAFloodOfFreedBlocksGoesBackToTheSlabs() {
        long[] blocks =
                LongStream.generate(() -> malloc.allocate(4096)).limit(30_000).toArray();
        long slabBytes = row("malloc_4096").memoryBytes();
        Arrays.stream(blocks).forEach(malloc::free);
        assertThat(row("malloc_4096").memoryBytes()).isLessThan(slabBytes / 2);
        assertThat(row("malloc_4096").inUse()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"0", "24"})
    void aQuickReallocKeepsEveryByteAndWritesNoOther(int smallLimit) {
        backend.withMemory();
        assertThat(malloc.configure(new SmallBlocks(smallLimit, 16, 1))).isTrue();
        for (int[] sizes :
                new int[][] {{8, 17}, {16, 17}, {32, 33}, {48, 49}, {300, 1}, {300, 9}, {300, 17}, {300, 33}}) {
            byte[] bytes = new byte[sizes[0]];
            new Random(sizes[1]).nextBytes(bytes);
            long block = malloc.allocate(sizes[0]);
            umem.segment(block, sizes[0]).copyFrom(MemorySegment.ofArray(bytes));
            long target = malloc.allocate(sizes[1]);
            long neighbour = malloc.allocateZeroed(sizes[1]);
            malloc.free(target);
            long moved = malloc.reallocateQuickly(block, sizes[1]);
            int kept = Math.min(sizes[0], sizes[1]);
            assertThat(moved).isNotIn(0L, block);
            assertThat(umem.segment(moved, kept).toArray(JAVA_BYTE)).isEqualTo(Arrays.copyOf(bytes, kept));
            assertThat(umem.segment(neighbour, sizes[1]).toArray(JAVA_BYTE)).containsOnly(0);
        }
    }

    @Test
    void usageAddsUpSmallOrdinaryAndLargeBlocks() {
        long ordinary = malloc.allocate(48);
        long large = malloc.allocate(MIB - 1);
        assertThat(malloc.hasAllocatedSmall()).isFalse();
        long small = malloc.allocate(0);
        malloc.allocate(23);
        assertThat(malloc.hasAllocatedSmall()).isTrue();
        assertThat(malloc.configure(SmallBlocks.DEFAULT)).isFalse();
        assertThat(LongStream.of(small, ordinary, large).mapToObj(malloc::isSmall))
                .containsExactly(true, false, false);
        assertThat(LongStream.of(small, ordinary, large).map(malloc::usableSize))
                .containsExactly(16L, 48L, MIB);
        assertThat(malloc.usage())
                .isEqualTo(new MallocHeap.Usage(
                        new Part(2, 2, 1534, 48, 32 * KIB - 48, 0), new Part(1, 2, 340, MIB + 48, 340 * 48, 16)));
        assertThat(malloc.pageSize()).isEqualTo(4096);
        assertThat(malloc.maxSize()).isEqualTo(limit);
    }

    @ParameterizedTest
    @CsvSource({
        "128, 1, 128",
        "256, 128, 256",
        "256, 127, 0",
        "256, 256, 256",
        "256, 257, 0",
        "262144, 250000, 262144",
        "262144, 131072, 131072",
        "262144, 131071, 131072",
        "262144, 65536, 65536",
        "262144, 65535, 0",
        "262144, 262145, 266240",
        "262144, 2000000, 0"
    })
    void aBlockStaysWhereItIsUnlessItMustOrShouldMove(long size, long newSize, long usableIfItStays) {
        backend.minSpan = MIB;
        long block = malloc.allocate(size);
        assertThat(malloc.resize(block, newSize)).isEqualTo(usableIfItStays > 0);
        assertThat(malloc.usableSize(block)).isEqualTo(usableIfItStays > 0 ? usableIfItStays : size);
    }

    @Test
    void everyUseOfAFreedBlockIsCaught() {
        long block = malloc.allocate(48);
        long between = malloc.allocate(48);
        malloc.free(block);
        malloc.free(between);
        for (ThrowingCallable call : List.<ThrowingCallable>of(
                () -> malloc.free(block),
                () -> malloc.usableSize(block),
                () -> malloc.isSmall(block),
                () -> malloc.resize(block, 8))) {
            assertFault(Kind.DOUBLE_FREE, "malloc_48", call);
        }
    }

    @ParameterizedTest
    @CsvSource({"100, 24", "131072, 24", "131073, 24", "131073, 200000"})
    void aZeroedBlockIsZeroWhereADirtyOneLay(long size, int smallLimit) {
        backend.withMemory();
        assertThat(malloc.configure(new SmallBlocks(smallLimit, 16, 1))).isTrue();
        long dirty = malloc.allocate(size);
        MemorySegment memory = umem.segment(dirty, size).fill((byte) 1);
        malloc.free(dirty);
        assertThat(malloc.allocateZeroed(size)).isEqualTo(dirty);
        assertThat(memory.mismatch(MemorySegment.ofArray(new byte[(int) size]))).isEqualTo(-1);
    }

    @ParameterizedTest
    @CsvSource({"8, 8, 8", "8, 16, 16", "9, 16, 16", "9, 32, 32", "0, 8192, 4096"})
    void anAlignedBlockComesFromTheSmallestClassThatIsAligned(long size, long alignment, long usable) {
        assertThat(malloc.configure(new SmallBlocks(0, 16, 1))).isTrue();
        assertThat(malloc.usableSize(malloc.allocateAligned(size, alignment))).isEqualTo(usable);
    }

    @Test
    void blocksAtVeryHighAddressesWorkAllTheSame() {
        backend.start = 1L << 50;
        for (int round = 0; round < 2; round++) {
            long block = malloc.allocate(48);
            assertThat(malloc.usableSize(block)).isEqualTo(48);
            assertFault(Kind.BAD_BASE, "offset 8", () -> malloc.free(block + 8));
            malloc.free(block);
            umem.free(umem.alloc(48), 48);
        }
        assertThat(umem.stats().usedBytes()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"1000, true", "0, false"})
    void underALimitABlockThatMustMoveGrowsOnlyIfItsPagesCanBeMoved(int moves, boolean grows) {
        umem.close();
        limit = 8 * MIB;
        backend.withMemory().moves = moves;
        makeAMalloc();
        long block = malloc.allocate(5 * MIB);
        NativeMemory.putLong(block + 5 * MIB - 8, 42);

        long moved = malloc.reallocateQuickly(block, 7 * MIB);
        assertThat(moved != 0).isEqualTo(grows);
        long held = grows ? moved : block;
        assertThat(NativeMemory.getLong(held + 5 * MIB - 8)).isEqualTo(42);
        assertThat(umem.stats().usedBytes()).isEqualTo(malloc.usableSize(held)).isEqualTo(grows ? 7 * MIB : 5 * MIB);
        assertThat(umem.stats().peakCommittedBytes()).isLessThanOrEqualTo(limit);
    }

    @Test
    void aBlockThatIsASmallPartOfTheLimitIsNeverMovedByTheBackend() {
        umem.close();
        limit = 16 * MIB;
        backend.withMemory().moves = 1;
        makeAMalloc();
        long block = malloc.allocate(144 * KIB);
        while (malloc.allocate(144 * KIB) != 0) {}

        assertThat(malloc.reallocateQuickly(block, 148 * KIB)).isZero();
        assertThat(backend.moves).isOne();
    }

    @Test
    void whereRoomCostsMemoryGrowthInSmallStepsStaysLinearUpToTheLimit() {
        backend = new FakeBackend(4 * KIB, false).withMemory();
        limit = 24 * MIB;
        start();
        MallocHeap heap = umem.newMallocHeap();
        long size = 11 * MIB;
        int moves = 0;
        for (long block = heap.allocate(size); block != 0; size += 4 * KIB) {
            long grown = heap.reallocateQuickly(block, size + 4 * KIB);
            moves += grown == block ? 0 : 1;
            block = grown;
        }

        assertThat(size).isGreaterThan(11 * MIB + 512 * KIB);
        assertThat(moves).isLessThan(15);
    }

    @ParameterizedTest
    @CsvSource({"PT1H, 1", "PT0S, 10"})
    void whereSpansCostMemoryAFreedLargeBlockIsKeptOnlyIfATickWillTakeIt(Duration interval, int spans) {
        reapInterval = interval;
        backend = new FakeBackend(4 * KIB, false);
        fit = HeapFit.INSTANT;
        start();
        for (int i = 0; i < 10; i++) {
            umem.free(umem.alloc(MIB), MIB);
        }

        assertThat(backend.requests).hasSize(spans);
    }

    @Test
    void whereRoomCostsMemoryABlockThatGrowsByALargeStepGetsNone() {
        backend = new FakeBackend(4 * KIB, false).withMemory();
        limit = 20 * MIB;
        start();
        MallocHeap heap = umem.newMallocHeap();
        assertThat(heap.reallocateQuickly(heap.allocate(64), 12 * MIB)).isPositive();
        assertThat(heap.allocate(7 * MIB)).isPositive();
    }

    @Test
    void aLargeBlockThatHasMovedOnceCanGrowByHalfWhereItIs() {
        backend.withMemory();
        long moved = malloc.reallocateQuickly(malloc.allocate(100 * KIB), MIB);
        malloc.allocate(MIB);
        assertThat(malloc.reallocateQuickly(moved, MIB + MIB / 2)).isEqualTo(moved);
    }
}
