package io.umem.slab.slabs;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.vmem.internal.Segment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PageMapTest extends SlabRig {
    /** Addresses this far apart share an entry in the smallest table. */
    private static final long WRAP = 4 * MIB;

    @ParameterizedTest
    @CsvSource({"0", "7"})
    void theCheckIsExactForEverySizeClassAndColour(int family) {
        for (long size = 8; size <= 128 * KIB; size += Math.max(8, Long.highestOneBit(size) / 8)) {
            SlabLayer layer = layer(shape("test", size, 8, 2, (int) (size / 8), family));
            for (int colour = 0; colour < 2; colour++) {
                long first = layer.takeOne();
                long count = layer.figures().blocks();
                for (long index = -2; index <= count + 1; index++) {
                    assertExactAround(layer.shape(), first + index * size, index >= 0 && index < count);
                }
                layer.giveOne(first);
                assertThat(holds(layer.shape(), first)).isFalse();
                assertThat(pageMap.find(first)).isNull();
            }
        }
    }

    /** Sizes that are a power of two apart have multipliers so alike that only the scrambles tell them apart. */
    @Test
    void noAddressInABlockPassesForAnotherSizeClass() {
        List<BlockShape> shapes = new ArrayList<>();
        for (long size = 8; size <= 128 * KIB; size += Math.max(Math.min(size, 16), Long.highestOneBit(size) / 8)) {
            shapes.add(shape("test", size, 8, 4, shapes.size() + 1, 0));
        }
        for (BlockShape own : shapes) {
            long block = layer(own).takeOne();
            for (BlockShape other : shapes) {
                long[] words = pageMap.plainWords();
                long multiplier = PlainTable.multiplier(other.size());
                long passing = LongStream.range(block, block + Math.min(other.size(), 4 * KIB))
                        .filter(address -> PlainTable.holds(words, address, other.scramble(), multiplier))
                        .count();
                assertThat(passing).isEqualTo(other.equals(own) ? 1 : 0);
            }
        }
    }

    @Test
    void anEmptyEntryHoldsNothing() {
        BlockShape shape = layer(8).shape();
        assertThat(LongStream.of(0, 8, -8, BASE, Long.MIN_VALUE, 1L << 48, -1L << 48)
                        .filter(address -> holds(shape, address)))
                .isEmpty();
    }

    @Test
    void theTableGrowsToSeparateTwoSlabsAndTheOldOneIsWiped() {
        SlabLayer one = layer(64);
        SlabLayer other = layer(64);
        long[] old = pageMap.plainWords();
        collide(one, other, 2 * WRAP);
        assertThat(pageMap.plainWords()).hasSize(4 * old.length);
        assertThat(old).containsOnly(0);
        assertThat(holds(one.shape(), BASE)).isTrue();
        assertThat(holds(other.shape(), BASE + 2 * WRAP)).isTrue();
    }

    @Test
    void aReplacedTableOfTagsLeadsToNone() {
        SlabLayer one = layer(shape("one", 64, 8, 1, 1, 7));
        SlabLayer other = layer(shape("other", 64, 8, 1, 2, 7));
        long[] old = pageMap.tagWords();
        backend.start = BASE;
        long later = collide(one, other, WRAP);
        assertThat(pageMap.tagWords()).hasSize(2 * old.length);
        assertThat(holds(one.shape(), BASE) && holds(other.shape(), later)).isTrue();
        for (long address : new long[] {BASE, later, 0, -64}) {
            int index = TagTable.indexOf(old, address);
            assertThat(TagTable.tagOf(old, index, address, one.shape().scramble()))
                    .isNegative();
        }
    }

    @Test
    void whenTheTableMayGrowNoMoreTheLaterSlabGoesWithout() {
        SlabLayer one = layer(64);
        SlabLayer other = layer(64);
        long later = collide(one, other, 1L << 40);
        assertThat(pageMap.plainWords()).hasSize(16 << 10);
        assertThat(holds(other.shape(), later)).isFalse();
        assertThat(holds(one.shape(), later)).isFalse();
        assertThat(pageMap.find(later).layer()).isSameAs(other);
        other.giveOne(later);
        assertThat(holds(one.shape(), BASE)).isTrue();
    }

    @Test
    void theTableShrinksWithTheHeap() {
        backend.start = 1L << 44;
        Segment bulk = heap.allocate(512 * MIB, 1, this);
        backend.start = BASE;
        SlabLayer one = layer(64);
        collide(one, layer(64), 1L << 40);
        pageMap.trim();
        assertThat(pageMap.plainWords()).hasSize(64 << 10);
        heap.free(bulk, 0);
        pageMap.trim();
        assertThat(pageMap.plainWords()).hasSize(16 << 10);
        assertThat(holds(one.shape(), BASE)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "1024, 1, 0, 32, true",
        "1040, 1, 0, 32, false",
        "2048, 1, 7, 32, true",
        "2064, 1, 7, 32, false",
        "16, 0, 0, 32, false",
        "16, 1, 0, 48, false"
    })
    void aSlabThatDoesNotFitAnEntryIsLeftOutButCanBeFound(
            long kib, int key, int family, int addressBits, boolean entered) {
        backend.start = 1L << addressBits;
        SlabLayer layer = layer(shape("test", 4 * KIB, 8, (int) kib / 4, key, family));
        long block = layer.takeOne();
        long[] words = family == 0 ? pageMap.plainWords() : pageMap.tagWords();
        assertThat(Arrays.stream(words).anyMatch(word -> word != 0)).isEqualTo(entered);
        assertThat(holds(layer.shape(), block)).isEqualTo(entered);
        assertThat(layer.isTaken(block)).isTrue();
        layer.giveOne(block);
        assertThat(words).containsOnly(0);
    }

    /** Gives each layer a slab, {@code distance} apart, and returns the second's block. */
    private long collide(SlabLayer one, SlabLayer other, long distance) {
        one.takeOne();
        heap.allocate(backend.spans.get(BASE) - 16 * KIB, 1, this);
        backend.start = BASE + distance;
        return other.takeOne();
    }

    private void assertExactAround(BlockShape shape, long address, boolean isBlock) {
        Slab slab = pageMap.find(address);
        long tag = isBlock && shape.isTagged() ? slab.tagOf(slab.indexOf(address)) : -1;
        boolean exact = holds(shape, address) == isBlock
                && tagOf(shape, address) == tag
                && !PlainTable.holds(
                        pageMap.plainWords(),
                        address,
                        PlainTable.scramble(shape.key() + 1),
                        PlainTable.multiplier(shape.size()))
                && !PlainTable.holds(
                        pageMap.plainWords(), address, shape.scramble(), PlainTable.multiplier(2 * shape.size()));
        // An offset of whole blocks that wraps around the table passes every test but that of the distance.
        for (long offset :
                new long[] {1, -1, shape.size() / 2, WRAP * shape.size(), -WRAP * shape.size(), WRAP, -WRAP, 1L << 48
                }) {
            exact &= !holds(shape, address + offset);
        }
        if (!exact) {
            throw new AssertionError("the check is wrong around " + Long.toHexString(address) + " in " + shape);
        }
    }

    private boolean holds(BlockShape shape, long address) {
        return shape.isTagged()
                ? tagOf(shape, address) >= 0
                : PlainTable.holds(
                        pageMap.plainWords(), address, shape.scramble(), PlainTable.multiplier(shape.size()));
    }

    private long tagOf(BlockShape shape, long address) {
        long[] words = pageMap.tagWords();
        int index = TagTable.indexOf(words, address);
        long tag = TagTable.tagOf(words, index, address, shape.scramble());
        assertThat(TagTable.tagOf(words, index, address, TagTable.scramble(-8))).isNegative();
        if (tag >= 0) {
            assertThat(TagTable.keyOf(words, index)).isEqualTo((char) shape.key());
            assertThat(TagTable.blockSizeOf(words, index)).isEqualTo(shape.size());
            assertThat(TagTable.tagOfBlock(words, address, shape.scramble())).isEqualTo(tag);
        }
        return tag;
    }
}
