package io.umem.arrow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.LargeVarCharVector;
import org.apache.arrow.vector.TinyIntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VariableWidthFieldVector;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.types.Types.MinorType;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.util.TransferPair;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The same operations on vectors give the same values, capacities and charges on Arrow's allocator and on ours. */
class SameAsArrowTest {
    private static final int SEEDS = 12;
    private static final int STEPS = 40;

    private final Umem umem = Umem.builder().ignoreEnvironment().debug("guards").build();

    enum VectorKind {
        BIT(allocator -> new BitVector("v", allocator)),
        TINY_INT(allocator -> new TinyIntVector("v", allocator)),
        INT(allocator -> new IntVector("v", allocator)),
        BIG_INT(allocator -> new BigIntVector("v", allocator)),
        DECIMAL(allocator -> new DecimalVector("v", allocator, 20, 0)),
        VAR_CHAR(allocator -> new VarCharVector("v", allocator)),
        LARGE_VAR_CHAR(allocator -> new LargeVarCharVector("v", allocator)),
        LIST(allocator -> {
            ListVector list = ListVector.empty("v", allocator);
            list.addOrGetVector(FieldType.nullable(MinorType.INT.getType()));
            return list;
        });

        @SuppressWarnings("ImmutableEnumChecker") // none of the functions has state
        final Function<BufferAllocator, FieldVector> make;

        VectorKind(Function<BufferAllocator, FieldVector> make) {
            this.make = make;
        }
    }

    @AfterEach
    void nothingIsLeftOrDamaged() {
        try (umem) {
            assertThat(umem.stats().usedBytes()).isZero();
            assertThat(umem.inspector().verify()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void seededSequences(VectorKind kind) {
        for (int seed = 0; seed < SEEDS; seed++) {
            try (Side arrows = new Side(new RootAllocator(), kind, seed);
                    Side ours = new Side(UmemArrow.rootAllocator(umem), kind, seed)) {
                for (int step = 0; step < STEPS; step++) {
                    String operation = arrows.step();
                    ours.step();
                    assertThat(ours.state())
                            .as("seed %d, step %d, %s", seed, step, operation)
                            .isEqualTo(arrows.state());
                }
            }
        }
    }

    @Test
    void aSliceOfAnyLengthCanBeAppendedTo() {
        for (int rows = 1; rows <= 600; rows++) {
            try (Side ours = new Side(UmemArrow.rootAllocator(umem), VectorKind.INT, rows)) {
                ours.append(rows + 1);
                Object last = ours.vector.getObject(rows);
                ours.slice(1, rows);
                ours.append(rows + 40);
                assertThat(ours.vector.getObject(rows - 1)).isEqualTo(last);
            }
        }
    }

    /** One vector, which moves between an allocator and its child. */
    private static final class Side implements AutoCloseable {
        private final BufferAllocator root;
        private final BufferAllocator child;
        private final VectorKind kind;
        private final Random random;
        private FieldVector vector;

        Side(BufferAllocator root, VectorKind kind, long seed) {
            this.root = root;
            this.child = root.newChildAllocator("child", 0, Long.MAX_VALUE);
            this.kind = kind;
            this.random = new Random(new Random(seed).nextLong());
            this.vector = fresh();
        }

        String step() {
            int rows = vector.getValueCount();
            return switch (rows == 0 ? 0 : random.nextInt(7)) {
                case 0, 1 -> {
                    append(count());
                    yield "append";
                }
                case 2, 3 -> {
                    int start = random.nextInt(rows);
                    slice(start, Math.min(count(), rows - start));
                    yield "slice";
                }
                case 4 -> {
                    TransferPair pair = vector.getTransferPair(random.nextBoolean() ? root : child);
                    pair.transfer();
                    replaceWith((FieldVector) pair.getTo());
                    yield "transfer";
                }
                case 5 -> {
                    FieldVector copy = fresh();
                    for (int row = 0; row < rows; row++) {
                        copy.copyFromSafe(row, row, vector);
                    }
                    copy.setValueCount(rows);
                    replaceWith(copy);
                    yield "copy";
                }
                default -> {
                    vector.clear();
                    vector.setInitialCapacity(count());
                    vector.allocateNew();
                    yield "start again";
                }
            };
        }

        void append(int count) {
            int end = vector.getValueCount() + count;
            for (int row = vector.getValueCount(); row < end; row++) {
                if (random.nextInt(5) > 0) { // a row that is skipped is null
                    set(row, random.nextInt(100));
                }
            }
            vector.setValueCount(end);
        }

        void slice(int start, int length) {
            TransferPair pair = vector.getTransferPair(vector.getAllocator());
            pair.splitAndTransfer(start, length);
            replaceWith((FieldVector) pair.getTo());
        }

        List<Object> state() {
            List<Object> state = new ArrayList<>(
                    List.of(root.getAllocatedMemory(), child.getAllocatedMemory(), vector.getValueCapacity()));
            for (ArrowBuf buffer : vector.getBuffers(false)) {
                state.add(buffer.capacity());
            }
            for (int row = 0; row < vector.getValueCount(); row++) {
                state.add(vector.getObject(row));
            }
            return state;
        }

        @Override
        public void close() {
            vector.close();
            child.close();
            root.close();
        }

        private void set(int row, int value) {
            switch (vector) {
                case BitVector bits -> bits.setSafe(row, value & 1);
                case TinyIntVector bytes -> bytes.setSafe(row, value);
                case IntVector ints -> ints.setSafe(row, value);
                case BigIntVector longs -> longs.setSafe(row, value);
                case DecimalVector decimals -> decimals.setSafe(row, BigDecimal.valueOf(value));
                case VariableWidthFieldVector text ->
                    text.setSafe(row, ("x".repeat(value % 20) + value).getBytes(UTF_8));
                case ListVector list -> {
                    int first = list.startNewValue(row);
                    for (int i = 0; i < value % 4; i++) {
                        ((IntVector) list.getDataVector()).setSafe(first + i, value);
                    }
                    list.endValue(row, value % 4);
                }
                default -> throw new AssertionError(kind);
            }
        }

        /** Mostly small, since rounding matters most to the smallest buffers. */
        private int count() {
            return 1 + random.nextInt(1 << random.nextInt(11));
        }

        private FieldVector fresh() {
            FieldVector made = kind.make.apply(random.nextBoolean() ? root : child);
            made.setInitialCapacity(count());
            made.allocateNew();
            return made;
        }

        private void replaceWith(FieldVector next) {
            vector.close();
            vector = next;
        }
    }
}
