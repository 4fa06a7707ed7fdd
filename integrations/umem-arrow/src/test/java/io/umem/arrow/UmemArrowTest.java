package io.umem.arrow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.arrow.memory.rounding.DefaultRoundingPolicy.DEFAULT_ROUNDING_POLICY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Umem;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.arrow.memory.AllocationListener;
import org.apache.arrow.memory.AllocationReservation;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.OutOfMemoryException;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UmemArrowTest {
    private static final int ROWS = 50_000;
    private static final long LIMIT = 64 << 20;

    private final Umem umem =
            Umem.builder().ignoreEnvironment().debug("guards").maxMemory(LIMIT).build();
    private final RootAllocator root = UmemArrow.rootAllocator(umem);

    @AfterEach
    void bothSetsOfAccountsBalance() {
        try (umem;
                root) {
            assertThat(root.getAllocatedMemory()).isZero();
            assertThat(umem.stats().usedBytes()).isZero();
            assertThat(umem.inspector().verify()).isEmpty();
        }
    }

    @Test
    void vectorsGrowAndSurviveAnIpcRoundTrip() throws IOException {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        BigIntVector squares = new BigIntVector("square", root);
        VarCharVector names = new VarCharVector("name", root);
        try (VectorSchemaRoot table = VectorSchemaRoot.of(squares, names);
                ArrowStreamWriter writer = new ArrowStreamWriter(table, null, stream)) {
            for (int row = 0; row < ROWS; row++) {
                squares.setSafe(row, (long) row * row);
                if (row % 7 != 0) {
                    names.setSafe(row, ("row " + row).getBytes(UTF_8));
                }
            }
            table.setRowCount(ROWS);
            assertThat(umem.stats().usedBytes())
                    .isGreaterThanOrEqualTo(root.getAllocatedMemory())
                    .isGreaterThan(8L * ROWS);
            writer.writeBatch();
        }

        try (ArrowStreamReader reader = new ArrowStreamReader(new ByteArrayInputStream(stream.toByteArray()), root)) {
            assertThat(reader.loadNextBatch()).isTrue();
            VectorSchemaRoot table = reader.getVectorSchemaRoot();
            assertThat(table.getRowCount()).isEqualTo(ROWS);
            assertThat(umem.inspector().whatis(table.getVector("name").getDataBufferAddress()))
                    .isPresent();
            for (int row = 0; row < ROWS; row++) {
                assertThat(table.getVector("square").getObject(row)).isEqualTo((long) row * row);
                assertThat(String.valueOf(table.getVector("name").getObject(row)))
                        .isEqualTo(row % 7 == 0 ? "null" : "row " + row);
            }
            assertThat(reader.loadNextBatch()).isFalse();
        }
    }

    @Test
    void aBufferMayBeLargerThanTwoGibibytes() {
        long size = (1L << 31) + 4096;
        try (Umem large = Umem.builder().ignoreEnvironment().maxMemory(2 * size).build();
                BufferAllocator allocator = UmemArrow.rootAllocator(large)) {
            try (ArrowBuf buffer = allocator.buffer(size)) {
                buffer.setLong(0, 1);
                buffer.setLong(size - 8, 2);
                assertThat(buffer.getLong(0)).isEqualTo(1);
                assertThat(buffer.getLong(size - 8)).isEqualTo(2);
                assertThat(allocator.getAllocatedMemory()).isEqualTo(size);
                assertThat(large.stats().usedBytes()).isGreaterThanOrEqualTo(size);
            }
            assertThat(allocator.getAllocatedMemory()).isZero();
            assertThat(large.stats().usedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 63, 64, 65, 1100, 70_000, 1_048_577, (16 << 20) + 1})
    void aRequestIsRoundedAsByArrowAndAlignedTo64BytesInChildrenToo(long size) {
        try (BufferAllocator child = root.newChildAllocator("child", 0, LIMIT);
                ArrowBuf buffer = child.buffer(size)) {
            assertThat(buffer.capacity()).isEqualTo(DEFAULT_ROUNDING_POLICY.getRoundedSize(size));
            assertThat(buffer.memoryAddress() % 64).isZero();
            assertThat(root.getAllocatedMemory()).isEqualTo(buffer.capacity());
            buffer.setOne(0, buffer.capacity());
        }
    }

    @Test
    void theFactoryAloneLeavesArrowRoundingToPowersOfTwo() {
        try (BufferAllocator allocator = new RootAllocator(RootAllocator.configBuilder()
                        .allocationManagerFactory(UmemArrow.factory(umem))
                        .build());
                ArrowBuf buffer = allocator.buffer(1100)) {
            assertThat(buffer.capacity()).isEqualTo(2048);
            assertThat(umem.inspector().whatis(buffer.memoryAddress())).isPresent();
        }
    }

    @Test
    void arrowIsRefundedWhatItChargedAndNotThePadding() {
        try (BufferAllocator allocator = new RootAllocator(RootAllocator.configBuilder()
                .allocationManagerFactory(UmemArrow.factory(umem))
                .roundingPolicy(size -> size)
                .build())) {
            try (ArrowBuf buffer = allocator.buffer(1001)) {
                assertThat(allocator.getAllocatedMemory()).isEqualTo(1001);
                assertThat(buffer.memoryAddress() % 64).isZero();
            }
            assertThat(allocator.getAllocatedMemory()).isZero();
        }
    }

    @Test
    void aTransferMovesTheChargeAndKeepsTheBlock() {
        try (BufferAllocator from = root.newChildAllocator("from", 0, LIMIT);
                BufferAllocator to = root.newChildAllocator("to", 0, LIMIT)) {
            ArrowBuf moved;
            try (ArrowBuf buffer = from.buffer(512)) {
                buffer.setLong(0, 42);
                moved = buffer.getReferenceManager()
                        .transferOwnership(buffer, to)
                        .getTransferredBuffer();
            }
            try (moved) {
                assertThat(from.getAllocatedMemory()).isZero();
                assertThat(to.getAllocatedMemory()).isEqualTo(512);
                assertThat(moved.getLong(0)).isEqualTo(42);
            }
        }
    }

    @Test
    void emptyBuffersTakeNoMemory() {
        try (ArrowBuf empty = root.buffer(0);
                AllocationReservation nothing = root.newReservation();
                ArrowBuf reserved = nothing.allocateBuffer()) {
            assertThat(empty.capacity()).isZero();
            assertThat(reserved.capacity()).isZero();
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {2 * LIMIT, Long.MAX_VALUE - 63, Long.MAX_VALUE})
    void umemsRefusalIsArrowsException(long size) {
        assertThatThrownBy(() -> root.buffer(size))
                .isInstanceOf(OutOfMemoryException.class)
                .hasMessageContainingAll("umem", "in use", "max_memory is");
    }

    @Test
    void theLimitAndTheListenerApply() {
        AtomicLong heard = new AtomicLong();
        AllocationListener listener = new AllocationListener() {
            @Override
            public void onAllocation(long size) {
                heard.addAndGet(size);
            }
        };
        try (BufferAllocator allocator = UmemArrow.rootAllocator(umem, listener, 1024);
                ArrowBuf buffer = allocator.buffer(1000)) {
            assertThatThrownBy(() -> allocator.buffer(1)).isInstanceOf(OutOfMemoryException.class);
            assertThat(heard).hasValue(buffer.capacity());
        }
        assertThatThrownBy(() -> UmemArrow.rootAllocator(umem, -1)).isInstanceOf(IllegalArgumentException.class);
    }
}
