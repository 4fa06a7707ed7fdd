package io.umem.bench.allocator;

import org.openjdk.jmh.annotations.CompilerControl;

/** The slots of an allocator whose blocks are objects. */
@CompilerControl(CompilerControl.Mode.INLINE)
abstract class ObjectSlots<T> extends Slots {
    /** An {@code Object[]} in fact, so that a store needs no type check. */
    final T[] blocks;

    @SuppressWarnings("unchecked")
    ObjectSlots(int count) {
        blocks = (T[]) new Object[count];
    }

    /** Allocates a block and touches it. */
    abstract T acquire(int size);

    abstract void release(T block);

    /** Returns a touched block of the new size with the contents of the old one, which is given up. */
    abstract T reacquire(T block, int size);

    @Override
    public final void pair(int size) {
        release(acquire(size));
    }

    @Override
    public final void allocate(int slot, int size) {
        blocks[slot] = acquire(size);
    }

    @Override
    public final void resize(int slot, int size) {
        blocks[slot] = reacquire(blocks[slot], size);
    }

    @Override
    public final void free(int slot, int size) {
        release(blocks[slot]);
    }
}
