package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.NativeMemory;
import io.umem.slab.FakeBackend;
import io.umem.vmem.Fit;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SparesTest extends HeapRig {
    private LargeBlocks large;

    @BeforeEach
    void start() {
        use(backend, Long.MAX_VALUE);
    }

    @Override
    void use(FakeBackend other, long limit) {
        backend = other;
        heap = new Heap(other, Fit.INSTANT, limit);
        large = new LargeBlocks(heap, "large");
    }

    @Test
    void aClassWastesAnEighthOfTheAddressSpaceAtMost() {
        assertThat(LongStream.rangeClosed(8, 512).map(units -> units * 16 * KIB))
                .allMatch(size -> Spares.roundUp(size) >= size && Spares.roundUp(size) <= size + size / 8);
        assertThat(Spares.roundUp(1)).isEqualTo(16 * KIB);
    }

    @ParameterizedTest
    @CsvSource({"1024, true", "833, true", "832, false", "1025, false"})
    void aSpareServesItsOwnClassAndTheTwoBelow(long kib, boolean reused) {
        long spare = large.allocate(MIB, 1, false);
        large.allocate(16 * MIB, 1, false);
        large.free(spare, MIB);
        assertThat(large.allocate(kib * KIB, 1, false) == spare).isEqualTo(reused);
    }

    @Test
    void aSpareIsFreeToAllWhoAskAndAnyFamilyMayTakeIt() {
        long block = large.allocate(MIB, 1, false);
        assertThat(large.free(block, MIB)).isTrue();
        assertThat(large.free(block, LargeBlocks.ANY_SIZE)).isFalse();
        assertThat(large.free(block, 0)).isFalse();
        assertThat(large.resize(block, 1)).isFalse();
        assertThat(large.usableSize(block)).isZero();
        assertThat(LargeBlocks.find(heap, block)).isNull();
        assertThat(heap.wasFreed(block)).isTrue();
        assertThat(heap.figures().allocated()).isZero();

        LargeBlocks other = new LargeBlocks(heap, "other");
        assertThat(other.allocate(MIB - 1, 1, false)).isEqualTo(block);
        assertThat(large.free(block, MIB - 1)).isFalse();
        assertThat(other.free(block, MIB - 1)).isTrue();
    }

    @Test
    void aSpareServesAnAlignedRequestOnlyIfItLiesRight() {
        backend.minSpan = 8 * MIB;
        long aligned = large.allocate(16 * KIB, 64 * KIB, false);
        long next = large.allocate(16 * KIB, 1, false);
        assertThat(next).isEqualTo(aligned + 16 * KIB);
        large.free(aligned, 16 * KIB);
        assertThat(large.allocate(16 * KIB, 64 * KIB, false)).isEqualTo(aligned);
        large.free(next, 16 * KIB);
        assertThat(large.allocate(16 * KIB, 64 * KIB, false) % (64 * KIB)).isZero();
        assertThat(large.allocate(16 * KIB, 1, false)).isEqualTo(next);
    }

    @Test
    void sparesAreJoinedBeforeTheHeapGrowsForASlab() {
        long block = large.allocate(MIB, 1, false);
        large.free(block, MIB);
        assertThat(allocate(MIB).start()).isEqualTo(block);
    }

    @Test
    void aTrimSparesOneThatWasUsedSinceTheLastAndNoOther() {
        long block = large.allocate(MIB, 1, false);
        for (int interval = 0; interval < 3; interval++) {
            large.free(block, MIB);
            heap.trim(false);
            assertThat(committed()).isEqualTo(MIB);
            large.free(large.allocate(MIB, 1, false), MIB);
            block = large.allocate(MIB, 1, false);
        }
        large.free(block, MIB);
        heap.trim(false);
        heap.trim(false);
        assertThat(heap.reservedBytes()).isZero();
    }

    @Test
    void aZeroedBlockFromADirtySpareIsZero() {
        use(new FakeBackend().withMemory(), Long.MAX_VALUE);
        long block = large.allocate(200 * KIB, 1, false);
        MemorySegment memory = NativeMemory.view(block, 200 * KIB).fill((byte) 1);
        large.free(block, 200 * KIB);
        assertThat(large.allocate(200 * KIB, 1, true)).isEqualTo(block);
        assertThat(memory.toArray(ValueLayout.JAVA_LONG)).containsOnly(0);
    }

    @ParameterizedTest
    @ValueSource(longs = {24 * MIB, Long.MAX_VALUE})
    void blocksNeverOverlapAndKeepTheirPagesThroughTrimsAndResizes(long limit) {
        use(backend, limit);
        Random random = new Random(limit);
        TreeMap<Long, Long> live = new TreeMap<>();
        for (int step = 0; step < 20_000; step++) {
            long size = 1 + random.nextLong(1L << random.nextInt(17, 25));
            Long some = live.isEmpty() ? null : live.ceilingKey(random.nextLong(live.firstKey(), live.lastKey() + 1));
            int action = random.nextInt(100);
            if (action < 2) {
                heap.trim(action == 0);
            } else if (some != null && action < 10) {
                live.put(some, large.resize(some, size) ? size : live.get(some));
            } else if (some != null && (action < 55 || live.size() > 40)) {
                assertThat(large.free(some, live.remove(some))).isTrue();
            } else {
                long block = large.allocate(size, 1, false);
                long held = live.values().stream().mapToLong(large::rounded).sum();
                assertThat(block != 0).isEqualTo(held + large.rounded(size) <= limit);
                assertThat(block == 0 ? null : live.put(block, size)).isNull();
            }
            assertSound(live);
        }
        live.forEach(large::free);
        heap.close();
        assertThat(heap.reservedBytes()).isZero();
    }

    private void assertSound(Map<Long, Long> live) {
        long end = 0;
        boolean sound = true;
        for (Map.Entry<Long, Long> block : live.entrySet()) {
            sound &= block.getKey() >= end;
            end = block.getKey() + block.getValue();
        }
        assertThat(sound).isTrue();
        heap.walk(segment ->
                assertThat(segment.isFree() || large.hasItsPages(segment)).isTrue());
    }
}
