package io.umem.bench.allocator;

import org.openjdk.jmh.annotations.CompilerControl;

/** The slots of an allocator that deals in addresses. */
@CompilerControl(CompilerControl.Mode.INLINE)
public abstract class AddressSlots extends Slots {
    final long[] addresses;

    protected AddressSlots(int count) {
        addresses = new long[count];
    }

    /** Allocates a block that is in no slot and is not touched. */
    public abstract long acquire(int size);

    /** Does the same as {@link #acquire}, for a block of zeros. */
    public abstract long acquireZeroed(int size);

    /** Gives a block from {@link #acquire} a new size, and returns its address. Only malloc slots need do this. */
    public long reacquire(long address, int size) {
        throw new UnsupportedOperationException(getClass().getSimpleName() + " cannot resize");
    }

    /** Frees a block from {@link #acquire}. */
    public abstract void release(long address, int size);

    public final long address(int slot) {
        return addresses[slot];
    }

    @Override
    public final void pair(int size) {
        release(Memory.touch(acquire(size)), size);
    }

    @Override
    public final void allocate(int slot, int size) {
        addresses[slot] = Memory.touch(acquire(size));
    }

    @Override
    public final void resize(int slot, int size) {
        addresses[slot] = Memory.touch(reacquire(addresses[slot], size));
    }

    @Override
    public final void free(int slot, int size) {
        release(addresses[slot], size);
    }
}
