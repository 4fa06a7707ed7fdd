package io.umem.bench.workload;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.Umem;
import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.Slots;
import io.umem.bench.allocator.UmemAddresses;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicInteger;

/** Wraps umem, fills each block with a byte of its own, and checks it on every resize and free. */
final class CheckedAllocator implements Allocator {
    final AtomicInteger allocations = new AtomicInteger();
    final AtomicInteger resizes = new AtomicInteger();
    final AtomicInteger frees = new AtomicInteger();
    final AtomicInteger freesByAnotherThread = new AtomicInteger();

    /** Enough to catch an overlap or a lost copy, without writing the whole of each large block. */
    private final int checkedBytes;

    private final UmemAddresses allocator;

    CheckedAllocator(Umem umem, int checkedBytes) {
        this.allocator = new UmemAddresses(umem);
        this.checkedBytes = checkedBytes;
    }

    @Override
    public Slots slots(int count) {
        return new CheckedSlots(allocator.slots(count), count, true);
    }

    @Override
    public Slots mallocSlots(int count) {
        return new CheckedSlots(allocator.mallocSlots(count), count, false);
    }

    private record Expected(int size, byte value, Thread owner) {}

    private final class CheckedSlots extends Slots {
        private final AddressSlots slots;
        private final Expected[] contents;
        private final boolean sized;

        CheckedSlots(AddressSlots slots, int count, boolean sized) {
            this.slots = slots;
            this.contents = new Expected[count];
            this.sized = sized;
        }

        @Override
        public void pair(int size) {
            slots.pair(size);
            allocations.incrementAndGet();
            frees.incrementAndGet();
        }

        @Override
        public void allocate(int slot, int size) {
            require(contents[slot] == null, slot, "is already live");
            slots.allocate(slot, size);
            fill(slot, size, (byte) allocations.incrementAndGet());
        }

        @Override
        public void resize(int slot, int size) {
            slots.resize(slot, size);
            check(slot, Math.min(size, contents[slot].size));
            fill(slot, size, (byte) resizes.incrementAndGet());
        }

        @Override
        public void free(int slot, int size) {
            require(!sized || size == contents[slot].size, slot, "is freed with the wrong size");
            check(slot, contents[slot].size);
            if (!contents[slot].owner.equals(Thread.currentThread())) {
                freesByAnotherThread.incrementAndGet();
            }
            contents[slot] = null;
            slots.free(slot, size);
            frees.incrementAndGet();
        }

        private void fill(int slot, int size, byte value) {
            contents[slot] = new Expected(size, value, Thread.currentThread());
            Memory.view(slots.address(slot), Math.min(size, checkedBytes)).fill(value);
        }

        /** Leaves out the first byte, which a resize touches. The rest is uniform if it matches itself shifted. */
        private void check(int slot, int size) {
            int length = Math.min(size, checkedBytes);
            if (length > 1) {
                MemorySegment block = Memory.view(slots.address(slot), length);
                boolean uniform = MemorySegment.mismatch(block, 1, length - 1, block, 2, length) < 0;
                require(uniform && block.get(JAVA_BYTE, 1) == contents[slot].value, slot, "lost its contents");
            }
        }

        private static void require(boolean holds, int slot, String otherwise) {
            if (!holds) {
                throw new AssertionError("slot " + slot + " " + otherwise);
            }
        }
    }
}
