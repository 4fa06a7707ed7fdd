package io.umem.bench.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.umem.Umem;
import io.umem.bench.allocator.AddressAllocator;
import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAddresses;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProgramTest {
    private final LongAdder blocks = new LongAdder();
    private final LongAdder bytes = new LongAdder();
    private final LongAdder resizes = new LongAdder();

    @ParameterizedTest
    @FieldSource("io.umem.bench.program.ProgramWorkload#NAMES")
    @ValueSource(strings = ProgramWorkload.CROWD)
    void aRoundDoesTheOperationsThatItClaimsAndEveryBlockIsFreedOnce(String name) {
        try (Umem umem = Umem.builder().ignoreEnvironment().debug("lite").build()) {
            try (ProgramWorkload program = ProgramWorkload.start(name, counting(new UmemAddresses(umem)), 500)) {
                blocks.reset();

                long claimed = program.round();

                assertThat(claimed)
                        .isPositive()
                        .isEqualTo(
                                switch (name) {
                                    case "strings" -> resizes.sum();
                                    case "columns" -> bytes.sum() / Memory.PAGE;
                                    default -> blocks.sum();
                                });
            }
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @Test
    void smallSizesAreSpreadEvenlyOverThePowersOfTwo() {
        SmallSizes sizes = new SmallSizes();
        int[] counts = new int[10];
        IntStream.range(0, SmallSizes.CYCLE).forEach(i -> counts[31 - Integer.numberOfLeadingZeros(sizes.at(i))]++);

        for (int power = 0; power < counts.length; power++) {
            assertThat(counts[power])
                    .isCloseTo(power < 4 ? 0 : SmallSizes.CYCLE / 6, within(power < 4 ? 0 : SmallSizes.CYCLE / 100));
        }
    }

    private AddressAllocator counting(AddressAllocator allocator) {
        return new AddressAllocator() {
            @Override
            public AddressSlots slots(int count) {
                return new CountingSlots(allocator.slots(0), count);
            }

            @Override
            public AddressSlots mallocSlots(int count) {
                return new CountingSlots(allocator.mallocSlots(0), count);
            }
        };
    }

    private final class CountingSlots extends AddressSlots {
        private final AddressSlots heap;

        CountingSlots(AddressSlots heap, int count) {
            super(count);
            this.heap = heap;
        }

        @Override
        public long acquire(int size) {
            blocks.increment();
            bytes.add(size);
            return heap.acquire(size);
        }

        @Override
        public long acquireZeroed(int size) {
            blocks.increment();
            return heap.acquireZeroed(size);
        }

        @Override
        public long reacquire(long address, int size) {
            resizes.increment();
            return heap.reacquire(address, size);
        }

        @Override
        public void release(long address, int size) {
            heap.release(address, size);
        }
    }
}
