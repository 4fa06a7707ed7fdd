package io.umem.tests.contract;

import static io.umem.AllocFlag.NOFAIL;
import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.isZero;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.AllocFlag;
import io.umem.tests.support.Proc;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(Setup.class)
class AllocationTest extends Contract {
    private static final long[] TOO_LARGE = {
        1L << 47, 1L << 62, Long.MAX_VALUE - 64 * KIB, Long.MAX_VALUE - 4095, Long.MAX_VALUE - 7, Long.MAX_VALUE
    };

    @Test
    void aPlainBlockHoldsWhatIsWrittenToIt() {
        long address = umem.alloc(100);

        umem.segment(address, 100).setString(0, "hello");

        assertThat(umem.segment(address, 100).getString(0)).isEqualTo("hello");
        umem.free(address, 100);
    }

    @Test
    void everyByteOfABlockIsItsOwn() {
        for (long size : SIZES) {
            held.alloc(size);
            long address = umem.alloc(size);
            held.alloc(size);

            umem.segment(address, size).fill((byte) -1);

            held.check();
            umem.free(address, size);
        }
    }

    @Test
    void zallocZeroesFreshReusedAndReapedMemory() {
        for (long size : SIZES) {
            for (int round = 0; round < 4; round++) {
                long address = round % 2 == 0 ? umem.zalloc(size) : umem.zalloc(size, NOFAIL);
                assertThat(isZero(umem.segment(address, size)))
                        .as("%d bytes in round %d", size, round)
                        .isTrue();
                umem.segment(address, size).fill((byte) -1);
                umem.free(address, size);
                if (round == 2) {
                    umem.reap();
                }
            }
        }
    }

    @Test
    void zallocZeroesALargeBlockMadeOfPagesWithDifferentPasts() {
        Stamped whole = Stamped.alloc(umem, 4 * MIB);
        whole.free();
        held.alloc(600, 3000);
        while (held.count() > 20) {
            held.freeOne(random);
        }
        umem.reap();
        held.freeAll();
        tick(umem);
        tick(umem);
        Stamped.alloc(umem, 300 * KIB).free();

        long address = umem.zalloc(3 * MIB);

        assertThat(isZero(umem.segment(address, 3 * MIB))).isTrue();
        umem.free(address, 3 * MIB);
    }

    @Test
    void blocksAreAlignedAsTheirSizeDemands() {
        long page = pageSize(umem);
        LongStream sizes = Stream.of(
                        LongStream.rangeClosed(1, 130),
                        LongStream.rangeClosed(1, 70).map(n -> 64 * n),
                        LongStream.rangeClosed(1, 34).map(n -> page * n),
                        LongStream.generate(() -> sizeBetween(130, 200 * KIB, random))
                                .limit(50))
                .flatMapToLong(stream -> stream);

        sizes.forEach(size -> {
            long alignment = size % page == 0 ? page : size % 64 == 0 ? 64 : size <= 8 ? 8 : 16;
            for (int i = 0; i < 3; i++) {
                assertThat(held.alloc(size) % alignment).as("%d bytes", size).isZero();
            }
            held.freeAll();
        });
    }

    @Test
    void allocAlignedHonoursEveryPowerOfTwo() {
        for (long power = 1; power <= MIB; power *= 2) {
            long alignment = power;
            for (long size : new long[] {1, 24, 192, 5000, 128 * KIB, 130 * KIB}) {
                for (AllocFlag flag : AllocFlag.values()) {
                    long address = umem.allocAligned(size, alignment, flag);
                    held.add(Stamped.of(umem, address, size, block -> umem.freeAligned(block, size, alignment)));
                    assertThat(address % Math.max(alignment, size == 192 ? 64 : size > 8 ? 16 : 8))
                            .as("%d bytes aligned to %d", size, alignment)
                            .isZero();
                }
            }
            held.check();
            held.freeAll();
        }
    }

    @Test
    void noBytesIsNullAndNoFailure() {
        umem.setNofailCallback(() -> {
            throw new AssertionError("an empty allocation is no failure");
        });

        for (AllocFlag flag : AllocFlag.values()) {
            assertThat(umem.alloc(0, flag)).isEqualTo(NULL);
            assertThat(umem.zalloc(0, flag)).isEqualTo(NULL);
            assertThat(umem.allocAligned(0, 64, flag)).isEqualTo(NULL);
        }
        umem.free(NULL, 0);
        umem.freeAligned(NULL, 0, 64);

        assertThat(umem.stats().committedBytes()).isZero();
    }

    @Test
    void aNegativeSizeIsRefused() {
        long address = held.alloc(64);

        for (long size : new long[] {-1, -64, Integer.MIN_VALUE, -(1L << 32) + 64, Long.MIN_VALUE}) {
            assertThatIllegalArgumentException().isThrownBy(() -> umem.alloc(size));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.alloc(size, NOFAIL));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.zalloc(size));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.allocAligned(size, 64));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.allocate(size));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.free(address, size));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.freeAligned(address, size, 64));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.segment(address, size));
        }
    }

    @Test
    void anAlignmentThatIsNoPowerOfTwoIsRefused() {
        long address = held.alloc(64);

        for (long alignment : new long[] {0, 3, 24, 4097, -1, -64, Long.MAX_VALUE, Long.MIN_VALUE}) {
            assertThatIllegalArgumentException().isThrownBy(() -> umem.allocAligned(64, alignment));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.allocAligned(0, alignment));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.allocAligned(MIB, alignment, NOFAIL));
            assertThatIllegalArgumentException().isThrownBy(() -> umem.freeAligned(address, 64, alignment));
        }
    }

    @Test
    void aSizeTooLargeToServeFailsLikeExhaustion() {
        umem.setNofailCallback(() -> {
            throw new UnsupportedOperationException("called back");
        });

        for (long size : TOO_LARGE) {
            assertThat(umem.alloc(size)).isEqualTo(NULL);
            assertThat(umem.zalloc(size)).isEqualTo(NULL);
            assertThat(umem.allocAligned(size, 64 * KIB)).isEqualTo(NULL);
            assertThatThrownBy(() -> umem.alloc(size, NOFAIL)).hasMessage("called back");
            assertThatThrownBy(() -> umem.allocate(size)).isInstanceOf(OutOfMemoryError.class);
        }

        held.alloc(100);
    }

    @Test
    void anyThreadMayFreeABlock() {
        for (long size : SIZES) {
            held.alloc(3, size);
        }
        Threads.run(held::freeAll);
        Threads.run(() -> LongStream.of(SIZES).forEach(held::alloc));
        Threads.runVirtual(held::freeAll);
        Threads.runVirtual(() -> LongStream.of(SIZES).forEach(held::alloc));
        held.freeAll();

        assertThat(umem.stats().usedBytes()).isZero();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void heapPagesAreNeverExecutable() {
        long[] addresses = LongStream.of(SIZES).map(held::alloc).toArray();

        assertThat(Proc.maps())
                .filteredOn(mapping -> LongStream.of(addresses).anyMatch(mapping::contains))
                .isNotEmpty()
                .allMatch(mapping -> mapping.permissions().equals("rw-p"));
    }

    @Test
    void threadsThatTradeBlocksAmidReapsNeverShareOne() {
        AtomicReferenceArray<Stamped> market = new AtomicReferenceArray<>(200);

        Threads.together(4, number -> {
            Random own = new Random(number);
            for (int step = 0; step < 1500; step++) {
                long size = sizeBetween(1, step % 50 == 0 ? 400 * KIB : 4 * KIB, own);
                Stamped old = market.getAndSet(own.nextInt(market.length()), Stamped.alloc(umem, size));
                if (old != null) {
                    old.free();
                }
                if (step % 500 == 100 * number) {
                    umem.reap();
                    tick(umem);
                    assertSound(umem);
                }
            }
        });

        IntStream.range(0, market.length()).mapToObj(market::get).forEach(held::add);
    }
}
