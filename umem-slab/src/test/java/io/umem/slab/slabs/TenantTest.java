package io.umem.slab.slabs;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The multiplication that finds a block's index must agree with a division, for every address. */
class TenantTest extends SlabRig {
    @Test
    void everyAddressInAndAroundASlabOfEachSizeClassIsJudgedAsByDivision() {
        for (long size = 8; size <= 128 * KIB; size += Math.max(8, Long.highestOneBit(size) / 8)) {
            Slab slab = newSlab(layer(shape(size, 8, 2, layers.size() + 1, false)));
            assertExact(slab, slab.start() - size, slab.start() + slab.segment.size() + size);
        }
    }

    @Test
    void soIsEveryAddressForEachSmallObjectSizeOddOrEven() {
        for (long size = 8; size <= 600; size++) {
            Slab slab = newSlab(layer(shape(size, 1, 1, layers.size() + 1, false)));
            assertExact(slab, slab.start() - size, slab.start() + slab.segment.size() + size);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1001, 1500, 3000, 4097, 65_537})
    void theColourAndTheRestHoldNoBlock(long size) {
        SlabLayer layer = layer(shape(size, 1, 1, 1, false));
        Set<Long> colours = new HashSet<>();
        for (int i = 0; i < 8; i++) {
            Slab slab = newSlab(layer);
            long end = slab.start() + slab.segment.size();
            colours.add(slab.first - slab.start());
            assertThat(LongStream.concat(
                                    LongStream.range(slab.start(), slab.first),
                                    LongStream.rangeClosed(slab.addressOf(slab.count() - 1) + 1, end))
                            .filter(address -> startsBlock(slab, address)))
                    .isEmpty();
            assertExact(slab, slab.start() - size, end + size);
            assertThat(take(layer, slab.count())).hasSize(slab.count() - 1);
        }
        assertThat(colours).hasSizeGreaterThan(1);
    }

    @ParameterizedTest
    @CsvSource({"9, 4194304", "24, 4194304", "1008, 4194304", "1048575, 8192", "4294967296, 3", "4294967297, 3"})
    void theEdgesOfBlocksInAVeryLargeSlabAreExact(long size, int count) {
        Slab slab = newSlab(layer(shape(size, 1, count, 1, false)));
        long near = Math.min(size, 4 * KIB);
        for (long index : new long[] {-1, 0, 1, count / 2, slab.count() - 1, slab.count(), slab.count() + 1}) {
            assertExact(slab, slab.first + index * size - near, slab.first + index * size + near);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {8, 9, 24, 1001, 4096, 114_688, 131_072})
    void noDistantAddressWrapsAroundToABlock(long size) {
        Slab slab = newSlab(layer(shape(size, 1, 4, 1, false)));
        // These are the multiples of the size that come nearest to the slab after going round the address space.
        long remainder =
                BigInteger.ONE.shiftLeft(64).mod(BigInteger.valueOf(size)).longValue();
        LongStream wrapped = LongStream.rangeClosed(-4, 4).map(turns -> slab.first + turns * remainder);
        LongStream oneBitOff = LongStream.range(0, 64)
                .flatMap(bit -> LongStream.of(slab.first ^ (1L << bit), slab.first + (size << bit)));
        LongStream extremes = LongStream.of(0, -1, Long.MIN_VALUE, Long.MAX_VALUE);
        LongStream.concat(
                        LongStream.concat(wrapped, oneBitOff),
                        LongStream.concat(extremes, new Random(size).longs(10_000)))
                .forEach(address -> assertExact(slab, address));
    }

    @Test
    void aLargeBlockHasNoIndexAtAll() {
        LargeBlock block = large.create(MIB, 0, 1, false);
        assertThat(LongStream.of(0, 1, -1, 8, MIB, -block.address(), Long.MIN_VALUE))
                .noneMatch(offset -> startsBlock(block, block.address() + offset));
    }

    /** Takes the first block of a slab that the layer has to make. */
    private static Slab newSlab(SlabLayer layer) {
        return layer.slabOf(layer.takeOne());
    }

    private static void assertExact(Slab slab, long from, long to) {
        for (long address = from; address <= to; address++) {
            assertExact(slab, address);
        }
    }

    private static void assertExact(Slab slab, long address) {
        long offset = address - slab.first;
        long size = slab.blockSize();
        long expected = offset >= 0 && offset < slab.count() * size && offset % size == 0 ? offset / size : -1;
        long index = slab.indexAt(address);
        if (slab.has(index) ? index != expected || index < 0 : expected != -1) {
            throw new AssertionError("offset " + offset + " among blocks of " + size + " has the index " + index);
        }
    }
}
