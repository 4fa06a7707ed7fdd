package io.umem.bench.application;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A cache of 4 GiB in two shards, each with its own thread. The warm-up fills it with values of 100 B to 8 KiB. A request
 * then looks up three random keys and writes the whole of a new value for a fourth, evicting random others to make room.
 * Half-way, new values shift to 1 to 32 KiB, so the memory of the old sizes is wanted for the new ones.
 */
final class ValueCache implements Application {
    private static final long SHARD_BYTES = 2L << 30;
    private static final int READS = 3;

    /** The timed requests for each key. With one they take two seconds, of which the JIT's first work is a large part. */
    private static final int PASSES = 4;

    private static final int CYCLE = 1 << 14;

    private final AddressSlots heap;
    private final int[] earlySizes = Spread.shuffled(Spread.of(CYCLE, 100, 8 << 10), 1);
    private final int[] lateSizes = Spread.shuffled(Spread.of(CYCLE, 1 << 10, 32 << 10), 2);
    private final long budget;
    private final int keys;
    private final List<Shard> shards;

    ValueCache(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.budget = Math.max(1 << 20, SHARD_BYTES / shrink);
        int count = 0;
        for (long bytes = 0; bytes < budget; count++) {
            bytes += earlySizes[count % CYCLE];
        }
        this.keys = count;
        this.shards = List.of(new Shard(1), new Shard(2));
    }

    @Override
    public List<? extends Client> clients() {
        return shards;
    }

    @Override
    public int warmupRequests() {
        return keys;
    }

    @Override
    public int timedRequests() {
        return PASSES * keys;
    }

    @Override
    public void close() {
        for (Shard shard : shards) {
            for (int key = 0; key < keys; key++) {
                shard.remove(key);
            }
        }
    }

    private final class Shard implements Client {
        private final long[] values = new long[keys];

        /** 0 for a key that has no value. */
        private final int[] sizes = new int[keys];

        private final SplittableRandom random;
        private long bytes;

        Shard(int seed) {
            random = new SplittableRandom(seed);
        }

        @Override
        public void request(int number) {
            for (int i = 0; i < READS; i++) {
                get(random.nextInt(keys));
            }
            int[] cycle = number < keys + timedRequests() / 2 ? earlySizes : lateSizes;
            put(number < keys ? number : random.nextInt(keys), cycle[number % CYCLE]);
        }

        private void get(int key) {
            if (sizes[key] > 0) {
                MemorySegment value = Memory.view(values[key], sizes[key]);
                if (value.get(JAVA_BYTE, 0) != (byte) key || value.get(JAVA_BYTE, sizes[key] - 1) != (byte) key) {
                    throw new IllegalStateException("the value of key " + key + " has lost its contents");
                }
            }
        }

        private void put(int key, int size) {
            remove(key);
            while (bytes + size > budget) {
                remove(random.nextInt(keys));
            }
            values[key] = Memory.touch(heap.acquire(size));
            Memory.view(values[key], size).fill((byte) key);
            sizes[key] = size;
            bytes += size;
        }

        void remove(int key) {
            if (sizes[key] > 0) {
                heap.release(values[key], sizes[key]);
                bytes -= sizes[key];
                sizes[key] = 0;
            }
        }
    }
}
