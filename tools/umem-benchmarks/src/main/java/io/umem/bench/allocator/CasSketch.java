package io.umem.bench.allocator;

import java.lang.foreign.Arena;
import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jmh.annotations.CompilerControl;

/**
 * The yardstick for virtual threads, which have no thread cache: a stack of addresses for each 16 bytes of size up to 1
 * KiB, and one uncontended compare-and-set a call. It has no checks, limits or statistics, and gives nothing back.
 */
@CompilerControl(CompilerControl.Mode.INLINE)
final class CasSketch extends AddressSlots {
    private static final int QUANTUM_SHIFT = 4;
    private static final int CLASSES = (1024 >> QUANTUM_SHIFT) + 1;

    private final Arena source = Arena.ofAuto();
    private final AtomicInteger lock = new AtomicInteger();
    private final long[][] stacks;
    private final int[] depths = new int[CLASSES];

    CasSketch(int count) {
        super(count);
        stacks = new long[CLASSES][count + 1];
    }

    @Override
    public long acquire(int size) {
        int sizeClass = classOf(size);
        lock();
        long address = depths[sizeClass] > 0
                ? stacks[sizeClass][--depths[sizeClass]]
                : source.allocate((long) sizeClass << QUANTUM_SHIFT).address();
        lock.setRelease(0);
        return address;
    }

    @Override
    public void release(long address, int size) {
        int sizeClass = classOf(size);
        lock();
        stacks[sizeClass][depths[sizeClass]++] = address;
        lock.setRelease(0);
    }

    private static int classOf(int size) {
        return (size + (1 << QUANTUM_SHIFT) - 1) >> QUANTUM_SHIFT;
    }

    private void lock() {
        while (!lock.compareAndSet(0, 1)) {
            Thread.onSpinWait();
        }
    }
}
