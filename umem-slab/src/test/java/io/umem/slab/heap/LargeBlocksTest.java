package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.NativeMemory;
import io.umem.slab.FakeBackend;
import io.umem.vmem.internal.Segment;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LargeBlocksTest extends HeapRig {
    private LargeBlocks large = new LargeBlocks(heap, "large");

    @Override
    void use(FakeBackend other, long limit) {
        super.use(other, limit);
        large = new LargeBlocks(heap, "large");
    }

    @Test
    void aBlockHoldsWholePagesAndIsFreedOnlyByItsOwnFamilyAndSize() {
        long block = large.allocate(5000, 1, false);
        assertThat(large.figures()).isEqualTo(new LargeBlocks.Figures(1, 8 * KIB, 1, 0));
        assertThat(large.usableSize(block)).isEqualTo(committed()).isEqualTo(8 * KIB);
        assertThat(LargeBlocks.find(heap, block + 8 * KIB - 1)).isEqualTo(new LargeBlocks.Found(large, block, 5000));
        assertThat(LargeBlocks.find(heap, block + 8 * KIB)).isNull();
        assertThat(LargeBlocks.find(heap, allocate(1).start())).isNull();

        assertThat(large.free(block, 5001)).isFalse();
        assertThat(large.free(block + 8, 5000)).isFalse();
        assertThat(new LargeBlocks(heap, "other").free(block, 5000)).isFalse();
        assertThat(large.free(block, LargeBlocks.ANY_SIZE)).isTrue();
        assertThat(large.free(block, 5000)).isFalse();
        assertThat(large.resize(block, 1)).isFalse();
        assertThat(large.usableSize(block)).isZero();
        assertThat(large.figures()).isEqualTo(new LargeBlocks.Figures(0, 0, 1, 0));
    }

    @Test
    void aBlockThatCannotBeCommittedLeavesNothingBehind() {
        use(backend, 64 * KIB);
        assertThat(large.allocate(64 * KIB + 1, 1, false)).isZero();
        assertThat(backend.requests).isEmpty();
        assertThat(large.allocate(64 * KIB, 1, false)).isEqualTo(BASE);
        assertThat(large.allocate(1, 1, false)).isZero();
        assertThat(heap.figures().allocated()).isEqualTo(64 * KIB);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void zeroesOnlyThePagesThatMayBeDirty(boolean freshPagesAreZero) {
        FakeBackend real = new FakeBackend().withMemory();
        real.zeroes = freshPagesAreZero;
        use(real, Long.MAX_VALUE);
        Segment used = allocate(32 * KIB);
        long start = used.start();
        assertThat(heap.commit(used, start + 8 * KIB, start + 20 * KIB)).isTrue();
        heap.free(used, 0);
        // Marking the pages that were never committed too shows which ones are written.
        MemorySegment memory = NativeMemory.view(start, 36 * KIB).fill((byte) 1);

        assertThat(large.allocate(32 * KIB, 1, true)).isEqualTo(start);
        byte[] expected = new byte[(int) memory.byteSize()];
        Arrays.fill(expected, (byte) 1);
        Arrays.fill(expected, freshPagesAreZero ? 8 << 10 : 0, freshPagesAreZero ? 20 << 10 : 32 << 10, (byte) 0);
        assertThat(memory.mismatch(MemorySegment.ofArray(expected))).isEqualTo(-1);
    }

    @Test
    void growsIntoFreeSpaceAndLeavesWhatItShedsToTheNextTrim() {
        long block = large.allocate(20 * KIB, 1, false);
        assertThat(large.resize(block, 60 * KIB)).isTrue();
        assertThat(committed()).isEqualTo(60 * KIB);
        assertThat(allocate(1).start()).isEqualTo(block + 64 * KIB);
        assertThat(large.resize(block, 64 * KIB)).isTrue();
        assertThat(large.resize(block, 64 * KIB + 1)).isFalse();

        assertThat(large.resize(block, 4 * KIB + 1)).isTrue();
        heap.trim(true);
        assertThat(large.figures().bytes()).isEqualTo(committed()).isEqualTo(8 * KIB);
        assertThat(large.free(block, 4 * KIB + 1)).isTrue();
    }

    @Test
    void aResizeThatWouldPassTheLimitChangesNothing() {
        use(backend, 64 * KIB);
        long block = large.allocate(16 * KIB, 1, false);
        assertThat(heap.charge(1)).isTrue();
        assertThat(large.resize(block, 64 * KIB)).isFalse();
        assertThat(large.resize(block, Long.MAX_VALUE)).isFalse();
        assertThat(heap.figures().allocated())
                .isEqualTo(large.usableSize(block))
                .isEqualTo(16 * KIB);
        heap.refund(1);
        assertThat(large.resize(block, 64 * KIB)).isTrue();
    }
}
