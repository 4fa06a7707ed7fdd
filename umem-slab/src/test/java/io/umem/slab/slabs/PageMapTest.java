package io.umem.slab.slabs;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.vmem.internal.Segment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageMapTest extends SlabRig {
    /** Addresses this far apart share an entry in any table that these tests make. */
    private static final long FAR = 1L << 40;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theCheckIsExactForEverySizeClassAndColour(boolean exact) {
        for (long size = 8; size <= 128 * KIB; size += Math.max(8, Long.highestOneBit(size) / 8)) {
            SlabLayer layer = layer(shape(size, 8, 2, (int) (size / 8), exact));
            for (int colour = 0; colour < 2; colour++) {
                long first = layer.takeOne();
                long count = layer.totals().blocks();
                for (long index = -2; index <= count + 1; index++) {
                    assertExactAround(layer, first + index * size, index >= 0 && index < count ? index : -1);
                }
                layer.giveOne(first);
                assertThat(passes(layer, first)).isFalse();
                assertThat(pageMap.find(first)).isNull();
            }
        }
    }

    @Test
    void noAddressInsideABlockPassesForItsStart() {
        for (long size = 8; size <= 128 * KIB; size += Math.max(Math.min(size, 16), Long.highestOneBit(size) / 8)) {
            SlabLayer layer = layer(shape(size, 8, 4, layers.size() + 1, false));
            long block = layer.takeOne() + 3 * size;
            assertThat(LongStream.range(block, block + size).filter(address -> passes(layer, address)))
                    .containsExactly(block);
        }
    }

    @Test
    void anEmptyEntryLeadsToNothing() {
        assertThat(LongStream.of(0, 8, -8, BASE, Long.MIN_VALUE, 1L << 48, -1L << 48))
                .allMatch(address -> pageMap.peek(address) == null && pageMap.search(address) == null);
    }

    @Test
    void theTableGrowsToSeparateTwoSlabsThatAreNotFarApart() {
        SlabLayer one = layer(64);
        SlabLayer other = layer(64);
        long later = collide(one, other, 64 * MIB);
        assertThat(passes(one, BASE)).isTrue();
        assertThat(passes(other, later)).isTrue();
    }

    @Test
    void slabsThatClashAreLeftToTheSlowPathUntilOneHasGone() {
        SlabLayer one = layer(64);
        SlabLayer other = layer(64);
        long later = collide(one, other, FAR);
        assertThat(LongStream.of(0, BASE, later)).noneMatch(address -> startsBlock(pageMap.peek(later), address));
        assertThat(one.isTaken(BASE) && other.isTaken(later)).isTrue();
        assertThat(pageMap.find(later + FAR)).isNull();
        other.giveOne(later);
        assertThat(passes(one, BASE)).isTrue();
    }

    @Test
    void tenantsAreFoundWhileOthersComeAndGoAroundThem() {
        Random random = new Random(1);
        List<LargeBlock> blocks = new ArrayList<>();
        for (int round = 0; round < 40; round++) {
            for (int i = 0; i < 6; i++) {
                backend.start = BASE + random.nextInt(8) * FAR + random.nextInt(3) * (64 * MIB);
                blocks.add(large.create(256 * MIB, 0, 1, false));
            }
            layer(shape(4 * KIB, 8, 1 << random.nextInt(13), round + 1, false)).takeOne();
            Collections.shuffle(blocks, random);
            for (int i = random.nextInt(blocks.size()); i > 0; i--) {
                LargeBlock gone = blocks.removeLast();
                large.destroy(gone);
                assertThat(pageMap.find(gone.address())).isNull();
            }
            trim(true);
            pageMap.trim();
            assertThat(blocks).allMatch(block -> block.equals(large.at(block.address())));
            theRecordsAddUp();
        }
    }

    @Test
    void aSlabThatIsLongerThanTheTableIsFoundThroughoutAsTheTableGrows() {
        SlabLayer wide = layer(shape(4 * KIB, 8, 4096, 1, false));
        long first = wide.takeOne();
        for (int round = 0; round < 2; round++) {
            assertThat(LongStream.range(0, 4096).filter(i -> !passes(wide, first + i * 4 * KIB)))
                    .isEmpty();
            layer(64).takeOne();
        }
    }

    @Test
    void theTableShrinksWithTheHeap() {
        backend.start = 1L << 44;
        Segment bulk = heap.allocate(4096 * MIB, 1);
        backend.capacity = 16 * KIB; // Otherwise the slabs' spans would be large too.
        backend.start = BASE;
        SlabLayer one = layer(64);
        one.takeOne();
        backend.start = BASE + 4096 * MIB;
        long later = layer(64).takeOne();
        pageMap.trim();
        assertThat(pageMap.peek(later)).isNotSameAs(pageMap.peek(BASE));
        heap.free(bulk, 0, 0);
        trim(true);
        pageMap.trim();
        assertThat(pageMap.peek(later)).isSameAs(pageMap.peek(BASE));
        assertThat(one.isTaken(BASE)).isTrue();
    }

    @Test
    void onlyASearchFindsALargeBlockFromInside() {
        LargeBlock block = large.create(MIB, 0, 1, false);
        assertThat(pageMap.find(block.address())).isSameAs(block);
        assertThat(startsBlock(block, block.address())).isFalse();
        assertThat(pageMap.find(block.address() + 8)).isNull();
        assertThat(pageMap.search(block.address() + MIB - 1)).isSameAs(block);
    }

    /** Gives each layer a slab, {@code distance} apart, and returns the second's block. */
    private long collide(SlabLayer one, SlabLayer other, long distance) {
        one.takeOne();
        heap.allocate(backend.spans.get(BASE) - 16 * KIB, 1);
        backend.start = BASE + distance;
        return other.takeOne();
    }

    private void assertExactAround(SlabLayer layer, long address, long index) {
        long size = layer.shape().size();
        boolean exact = passes(layer, address) == index >= 0;
        if (index >= 0 && layer.shape().exact()) {
            Slab slab = layer.slabOf(address);
            exact &= slab.stateByte(slab.indexAt(address)) == slab.stateBytes.start() + index;
        }
        // An offset of whole blocks that wraps around the table leads to the same slab, which must refuse it.
        for (long offset : new long[] {1, -1, size / 2, FAR * size, -FAR * size, FAR, -FAR, Long.MIN_VALUE}) {
            exact &= !passes(layer, address + offset);
        }
        if (!exact) {
            throw new AssertionError("the check is wrong around " + Long.toHexString(address) + " in " + layer.shape());
        }
    }

    /** Returns whether the hit path would take an address for a block of this layer. */
    private boolean passes(SlabLayer layer, long address) {
        Tenant tenant = pageMap.peek(address);
        return tenant != null && tenant.key == layer.shape().key() && startsBlock(tenant, address);
    }
}
