package io.umem.bench.application;

import io.umem.Umem;
import io.umem.arrow.UmemArrow;
import io.umem.bench.allocator.UmemAddresses;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.DefaultAllocationManagerOption;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;

/**
 * Two workers, each of which builds a record batch of 1,000 to 500,000 rows in vectors that grow, writes it as a stream,
 * reads it back and checks it. A worker keeps the last 16 that it read, and drops them after its last request.
 */
final class ArrowBatches implements Application {
    private static final int SIZES = 64;
    private static final int KEPT = 16;
    private static final int LONGEST_TEXT = 47;

    /** Two numbers, an offset, the text and the bits that say what is null. */
    private static final int MOST_BYTES_A_ROW = 8 + 8 + 4 + LONGEST_TEXT + 1;

    private final BufferAllocator allocator;
    private final int shrink;
    private final List<BatchClient> workers;

    ArrowBatches(BufferAllocator allocator, int shrink) {
        this.allocator = allocator;
        this.shrink = shrink;
        this.workers = List.of(new BatchClient(1), new BatchClient(2));
    }

    /** Arrow reads which of its own managers it is to use once, so a JVM can have only one of them. */
    static BufferAllocator rootAllocator(String name) {
        String manager = switch (name) {
            case "arrow-netty" -> "Netty";
            case "arrow-unsafe", "umem" -> "Unsafe";
            default ->
                throw new IllegalArgumentException(
                        "Arrow has no allocator called " + name + "; choose from umem, arrow-netty, arrow-unsafe");
        };
        System.setProperty(DefaultAllocationManagerOption.ALLOCATION_MANAGER_TYPE_PROPERTY_NAME, manager);
        return name.equals("umem")
                ? UmemArrow.rootAllocator(UmemAddresses.settled(Umem.builder()))
                : new RootAllocator();
    }

    @Override
    public List<? extends Client> clients() {
        return workers;
    }

    @Override
    public int warmupRequests() {
        return Math.ceilDiv(4 * SIZES, shrink);
    }

    @Override
    public int timedRequests() {
        return Math.ceilDiv(24 * SIZES, shrink);
    }

    @Override
    public void close() throws IOException {
        for (BatchClient worker : workers) {
            worker.keepAtMost(0);
        }
        allocator.close();
    }

    private final class BatchClient implements Client {
        private final int[] rowCounts;
        private final Spool spool;
        private final byte[] letters = new byte[2 * LONGEST_TEXT];
        private final Deque<ArrowStreamReader> kept = new ArrayDeque<>();

        BatchClient(int seed) {
            int mostRows = Math.max(1000, 500_000 / shrink);
            rowCounts = Spread.shuffled(Spread.of(SIZES, 1000, mostRows), seed);
            spool = new Spool(mostRows * MOST_BYTES_A_ROW + 4096);
            SplittableRandom random = new SplittableRandom(seed);
            for (int i = 0; i < letters.length; i++) {
                letters[i] = (byte) random.nextInt('a', 'z' + 1);
            }
        }

        @Override
        public void request(int number) throws IOException {
            int rows = rowCounts[number % SIZES];
            spool.clear();
            try (VectorSchemaRoot batch = build(rows, number);
                    ArrowStreamWriter writer = new ArrowStreamWriter(batch, null, spool)) {
                writer.writeBatch();
            }
            ArrowStreamReader reader = new ArrowStreamReader(spool, allocator);
            kept.add(reader);
            if (!reader.loadNextBatch() || !holds(reader.getVectorSchemaRoot(), rows, number)) {
                throw new IOException("a batch was not read back as it was written");
            }
            keepAtMost(number + 1 == warmupRequests() + timedRequests() ? 0 : KEPT);
        }

        private VectorSchemaRoot build(int rows, long firstId) {
            BigIntVector ids = new BigIntVector("id", allocator);
            Float8Vector prices = new Float8Vector("price", allocator);
            VarCharVector names = new VarCharVector("name", allocator);
            for (int row = 0; row < rows; row++) {
                ids.setSafe(row, firstId + row);
                prices.setSafe(row, row * 0.25);
                names.setSafe(row, letters, row % LONGEST_TEXT, textLength(row));
            }
            VectorSchemaRoot batch = VectorSchemaRoot.of(ids, prices, names);
            batch.setRowCount(rows);
            return batch;
        }

        private static boolean holds(VectorSchemaRoot batch, int rows, long firstId) {
            BigIntVector ids = (BigIntVector) batch.getVector("id");
            Float8Vector prices = (Float8Vector) batch.getVector("price");
            VarCharVector names = (VarCharVector) batch.getVector("name");
            boolean same = batch.getRowCount() == rows;
            for (int row = 0; same && row < rows; row++) {
                same = ids.get(row) == firstId + row
                        && prices.get(row) == row * 0.25
                        && names.getValueLength(row) == textLength(row);
            }
            return same;
        }

        private static int textLength(int row) {
            return row * 7 % (LONGEST_TEXT + 1);
        }

        void keepAtMost(int count) throws IOException {
            while (kept.size() > count) {
                kept.remove().close();
            }
        }
    }
}
