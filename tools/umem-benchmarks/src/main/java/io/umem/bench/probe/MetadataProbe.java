package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAddresses;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;

/**
 * Grows a heap of blocks of one size to 1 GiB and then to 10 GiB, and at each measures the Java heap that it takes and
 * the time to free and allocate blocks that are scattered all over it. Only those blocks are touched, so little is
 * resident. The arguments are "umem" or "malloc", and the size.
 */
public final class MetadataProbe {
    private static final long GIB = 1L << 30;
    private static final int SCATTERED = 2048;

    private final AddressSlots slots;
    private final int size;
    private final long[] scattered = new long[SCATTERED];
    private final int[] order = Probe.shuffled(SCATTERED);

    private MetadataProbe(AddressSlots slots, int size) {
        this.slots = slots;
        this.size = size;
    }

    public static void main(String[] args) {
        // Starting JMX would put its one-off objects on the heap in the middle of the count.
        Umem umem = Umem.builder().options("jmx=off").maxMemory(16 * GIB).build();
        UmemAddresses allocator = new UmemAddresses(umem);
        MetadataProbe probe = new MetadataProbe(
                args[0].equals("malloc") ? allocator.mallocSlots(0) : allocator.slots(0), Integer.parseInt(args[1]));
        long base = heapBytes();
        long block = probe.slots.acquire(probe.size);
        long rounded = umem.stats().usedBytes();
        probe.slots.release(block, probe.size);
        for (int gib : new int[] {1, 10}) {
            probe.grow((gib * GIB / Probe.shrink() - umem.stats().usedBytes()) / rounded);
            Probe.print(
                    "share-" + gib, 100.0 * (heapBytes() - base) / umem.stats().usedBytes());
            Probe.print("time-" + gib, Probe.nanosEach(probe::replaceScattered) / SCATTERED);
        }
    }

    /** Allocates about {@code count} blocks for good, and remembers an even sample of them. */
    private void grow(long count) {
        for (int sample : order) {
            scattered[sample] = allocateMany(Math.ceilDiv(count, SCATTERED));
        }
    }

    private long allocateMany(long count) {
        for (long i = 1; i < count; i++) {
            slots.acquire(size);
        }
        return Memory.touch(slots.acquire(size));
    }

    private void replaceScattered() {
        for (long block : scattered) {
            slots.release(block, size);
        }
        for (int i = 0; i < SCATTERED; i++) {
            scattered[i] = Memory.touch(slots.acquire(size));
        }
    }

    /** Reads the heap as the collection left it, since a thread's next allocation claims megabytes at once. */
    private static long heapBytes() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
