package io.umem.slab.slabs;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.NativeMemory;
import io.umem.internal.Settings.HeapFit;
import io.umem.slab.FakeBackend;
import io.umem.slab.heap.Contents;
import io.umem.vmem.internal.Segment;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LargeBlocksTest extends SlabRig {
    @Test
    void aBlockHoldsWholePagesAndIsFreedOnlyByItsOwnFamilyAndSize() {
        LargeBlock block = allocate(5000);
        assertThat(large.sums()).isEqualTo(new LargeBlocks.Sums(1, 8 * KIB, 16 * KIB, 1, 0));
        assertThat(block.heldBytes()).isEqualTo(committed()).isEqualTo(8 * KIB);
        assertThat(large.at(BASE)).isSameAs(block);
        assertThat(large.at(BASE + 8)).isNull();
        assertThat(large.at(layer(64).takeOne())).isNull();
        assertThat(new LargeBlocks(heap, pageMap, "other").at(BASE)).isNull();

        assertThat(block.takeBack(5001)).isFalse();
        assertThat(block.takeBack(5000)).isTrue();
        assertThat(block.takeBack(5000)).isFalse();
        assertThat(block.takeBack(0)).isFalse();
        assertThat(block.heldBytes()).isZero();
        large.destroy(block);
        assertThat(large.at(BASE)).isNull();
        assertThat(heap.wasFreed(BASE)).isTrue();
        assertThat(large.sums()).isEqualTo(new LargeBlocks.Sums(0, 0, 0, 1, 0));
    }

    @Test
    void aBlockThatCannotBeCommittedLeavesNothingBehind() {
        use(backend, 64 * KIB);
        assertThat(allocate(64 * KIB + 1)).isNull();
        assertThat(pageMap.search(BASE)).isNull();
        assertThat(allocate(64 * KIB).address()).isEqualTo(BASE);
        assertThat(allocate(1)).isNull();
        assertThat(large.create(1, 0, 1, true)).isNull();
        assertThat(heap.figures().allocated()).isEqualTo(64 * KIB);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void zeroesOnlyThePagesThatMayBeDirty(boolean freshPagesAreZero) {
        backend.withMemory().zeroes = freshPagesAreZero;
        use(backend, limit);
        Segment used = heap.allocate(32 * KIB, 1);
        long start = used.start();
        assertThat(heap.commit(used, start + 8 * KIB, start + 20 * KIB)).isTrue();
        heap.free(used, 0, 0);
        // Marking the pages that were never committed too shows which ones are written.
        MemorySegment memory = NativeMemory.view(start, 36 * KIB).fill((byte) 1);

        assertThat(large.create(32 * KIB, 0, 1, true).address()).isEqualTo(start);
        byte[] expected = new byte[(int) memory.byteSize()];
        Arrays.fill(expected, (byte) 1);
        Arrays.fill(expected, freshPagesAreZero ? 8 << 10 : 0, freshPagesAreZero ? 20 << 10 : 32 << 10, (byte) 0);
        assertThat(memory.mismatch(MemorySegment.ofArray(expected))).isEqualTo(-1);
    }

    /** The memory is imaginary, so the test would crash if it were touched. */
    @Test
    void aVeryLargeBlockIsZeroedByPurgingIt() {
        long size = Contents.LEAVE_TO_THE_KERNEL;
        large.destroy(allocate(size));
        backend.touch(BASE, BASE + size);
        assertThat(large.create(size, 0, 1, true).address()).isEqualTo(BASE);
        assertThat(backend.residentBytes()).isZero();
        assertThat(committed()).isEqualTo(size);
    }

    @Test
    void growsIntoFreeSpaceAndLeavesWhatItShedsToTheNextTrim() {
        LargeBlock block = allocate(20 * KIB);
        assertThat(large.resize(block, 60 * KIB)).isTrue();
        assertThat(committed()).isEqualTo(60 * KIB);
        assertThat(heap.allocate(1, 1).start()).isEqualTo(BASE + 64 * KIB);
        assertThat(large.resize(block, 64 * KIB)).isTrue();
        assertThat(large.resize(block, 64 * KIB + 1)).isFalse();

        assertThat(large.resize(block, 12 * KIB + 1)).isTrue();
        trim(true);
        assertThat(large.sums().bytes()).isEqualTo(committed()).isEqualTo(16 * KIB);
        assertThat(block.takeBack(12 * KIB + 1)).isTrue();
    }

    @Test
    void aResizeThatWouldPassTheLimitChangesNothing() {
        use(backend, 64 * KIB);
        LargeBlock block = allocate(16 * KIB);
        Segment records = stateBytes.allocate(1);
        assertThat(large.resize(block, 64 * KIB)).isFalse();
        assertThat(large.resize(block, heap.maxSize() << 20)).isFalse();
        assertThat(heap.figures().allocated()).isEqualTo(block.heldBytes()).isEqualTo(16 * KIB);
        stateBytes.free(records);
        stateBytes.trim();
        assertThat(large.resize(block, 64 * KIB)).isTrue();
    }

    @Test
    void roomToGrowCostsNoPagesAndATrimTakesItBack() {
        large.destroy(allocate(2 * MIB));
        LargeBlock block = large.create(MIB, 2 * MIB, 1, false);
        block.handOut(MIB);
        assertThat(large.sums().segmentBytes()).isEqualTo(2 * MIB);
        trim(true);
        assertThat(large.sums().segmentBytes()).isEqualTo(committed()).isEqualTo(MIB);
    }

    @Test
    void onlyTheBlocksThatWereLastGivenRoomKeepIt() {
        LargeBlock gone = large.create(16 * KIB, 32 * KIB, 1, false);
        large.destroy(gone);
        for (int i = 0; i < 1000; i++) {
            large.create(16 * KIB, 48 * KIB, 1, false).handOut(16 * KIB);
        }
        assertThat(large.sums().segmentBytes()).isEqualTo(1000 * 16 * KIB + 128 * 32 * KIB);
    }

    @ParameterizedTest
    @CsvSource({"1000, true", "1, true", "1, false"})
    void aRemapKeepsEveryPageAndNeedsRoomOnlyForTheDifferenceThoughTheBackendStopsMoving(int moves, boolean purges) {
        LargeBlock block = numberedBlock(moves);
        long source = block.address();
        backend.purges = purges;
        long target = large.remap(block, limit, 0);

        assertNumbered(target);
        assertThat(large.at(source)).isNull();
        assertThat(large.at(target).size()).isEqualTo(limit);
        assertThat(heap.figures().peakCommitted()).isEqualTo(committed()).isEqualTo(limit);
        assertThat(LongStream.range(0, 3072).filter(page -> NativeMemory.getLong(source + page * 4 * KIB) != 0))
                .as("pages that the account takes for fresh ones are zero")
                .isEmpty();
        if (purges) {
            assertThat(backend.residentBytes()).isLessThanOrEqualTo(committed());
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "1000, 1"})
    void aRemapThatTheBackendOrTheLimitRefusesChangesNothing(int moves, long excess) {
        LargeBlock block = numberedBlock(moves);
        assertThat(large.remap(block, limit + excess, 0)).isZero();
        assertNumbered(block.address());
        trim(true);
        assertThat(block.capacity())
                .isEqualTo(block.size())
                .isEqualTo(committed())
                .isEqualTo(heap.figures().allocated());
    }

    @Test
    void aTrimInTheMiddleOfARemapTakesNothingOfEitherBlock() {
        backend.threadSafe = true;
        LargeBlock block = numberedBlock(1000);
        List<String> problems = new ArrayList<>();
        backend.onSlowCall = () -> {
            if (backend.moves == 999) {
                backend.onSlowCall = () -> {};
                trim(true);
                problems.addAll(heap.verify());
                large.verify(problems);
                problems.add("trimmed");
            }
        };
        assertNumbered(large.remap(block, limit, 0));
        assertThat(problems).containsExactly("trimmed");
    }

    @Test
    void aBlockDoesWithoutRoomThatIsNotToBeHad() {
        use(new FakeBackend(4 * KIB, false), 4 * MIB);
        assertThat(large.create(4 * MIB, 5 * MIB, 1, false)).isNotNull();
    }

    @ParameterizedTest
    @CsvSource({"64, 2048", "4, 8", "8, 16", "300, 512", "1024, 2048"})
    void theGapsBetweenStrictlyAlignedBlocksGetNoHugePages(long sizeKib, long alignmentKib) {
        useHugePages();
        long before = committed();
        for (int i = 0; i < 2000; i++) {
            assertThat(large.create(sizeKib * KIB, 0, alignmentKib * KIB, false))
                    .isNotNull();
        }
        assertThat(committed() - before).isLessThanOrEqualTo(2000 * sizeKib * KIB);
    }

    @Test
    void oneSuchBlockDoesNotKeepThemFromTheRestOfItsSpan() {
        useHugePages();
        assertThat(large.create(64 * KIB, 0, 2 * MIB, false)).isNotNull();
        allocate(8 * MIB);
        assertThat(backend.huge).hasSize(1);
    }

    @Test
    void verifyFindsABlockThatThePageMapHasLost() {
        LargeBlock block = allocate(MIB);
        pageMap.remove(block);
        List<String> problems = new ArrayList<>();
        large.verify(problems);
        assertThat(problems).singleElement().asString().contains("does not lead to");
        pageMap.add(block);
    }

    @ParameterizedTest
    @ValueSource(longs = {24 * MIB, Long.MAX_VALUE})
    void blocksNeverOverlapAndKeepTheirPagesThroughTrimsResizesAndRemaps(long maxMemory) {
        fit = HeapFit.INSTANT;
        use(new FakeBackend(16 * KIB, true), maxMemory);
        backend.moves = Integer.MAX_VALUE;
        Random random = new Random(limit);
        List<LargeBlock> live = new ArrayList<>();
        for (int step = 0; step < 5_000; step++) {
            long size = 1 + random.nextLong(1L << random.nextInt(17, 25));
            LargeBlock some = live.isEmpty() ? null : live.get(random.nextInt(live.size()));
            int action = random.nextInt(100);
            if (action < 2) {
                trim(action == 0);
            } else if (some != null && action < 10) {
                long moved = large.resize(some, size) ? 0 : large.remap(some, size, 2 * size);
                live.set(live.indexOf(some), moved == 0 ? some : large.at(moved));
            } else if (some != null && (action < 55 || live.size() > 40)) {
                live.remove(some);
                large.destroy(some);
            } else {
                LargeBlock block = allocateOrTrim(size);
                long held = live.stream().mapToLong(LargeBlock::heldBytes).sum();
                assertThat(block != null).isEqualTo(held + large.rounded(size) <= limit);
                if (block != null) {
                    live.add(block);
                }
            }
            assertSound(live);
        }
        live.forEach(large::destroy);
        heap.close();
        assertThat(heap.reservedBytes()).isZero();
    }

    @Test
    void aBlockThatIsFarLargerThanAHugePageGetsThemWhateverItsAlignment() {
        useHugePages();
        assertThat(large.create(32 * MIB, 0, 128 * MIB, false)).isNotNull();
        assertThat(backend.huge).hasSize(1);
    }

    private void useHugePages() {
        backend.hugePage = 2 * MIB;
        backend.minSpan = 256 * MIB;
        use(backend, limit);
        allocate(32 * MIB);
        assertThat(backend.huge).hasSize(1);
    }

    private void assertSound(List<LargeBlock> live) {
        live.sort(Comparator.comparingLong(LargeBlock::address));
        List<String> problems = new ArrayList<>();
        for (int i = 1; i < live.size(); i++) {
            if (live.get(i).address()
                    < live.get(i - 1).address() + live.get(i - 1).size()) {
                problems.add("two blocks overlap");
            }
        }
        large.verify(problems);
        assertThat(problems).isEmpty();
    }

    private LargeBlock allocateOrTrim(long size) {
        LargeBlock block = allocate(size);
        if (block != null) {
            return block;
        }
        trim(true);
        return allocate(size);
    }

    private LargeBlock allocate(long size) {
        LargeBlock block = large.create(size, 0, 1, false);
        if (block != null) {
            block.handOut(size);
        }
        return block;
    }

    /** Returns a block that takes more than one call to move, most of the limit, with a number on each page. */
    private LargeBlock numberedBlock(int moves) {
        backend.withMemory().moves = moves;
        use(backend, 14 * MIB);
        LargeBlock block = allocate(12 * MIB);
        LongStream.range(0, 3072).forEach(page -> NativeMemory.putLong(block.address() + page * 4 * KIB, page + 1));
        backend.touch(block.address(), block.address() + 12 * MIB);
        return block;
    }

    private static void assertNumbered(long address) {
        assertThat(address).isPositive();
        assertThat(LongStream.range(0, 3072).filter(page -> NativeMemory.getLong(address + page * 4 * KIB) != page + 1))
                .isEmpty();
    }
}
