package io.umem.bench.allocator;

/** A numbered table of blocks from one allocator. One thread uses it at a time. */
public abstract class Slots {
    /** Allocates a block, touches it and frees it, using no slot. */
    public abstract void pair(int size);

    /** Allocates a block into an empty slot, and touches it. */
    public abstract void allocate(int slot, int size);

    /** Gives a slot's block a new size, keeping its contents, and touches it. Only malloc slots need do this. */
    public void resize(int slot, int size) {
        throw new UnsupportedOperationException(getClass().getSimpleName() + " cannot resize");
    }

    /** Frees a slot's block. Malloc slots ignore {@code size}. */
    public abstract void free(int slot, int size);
}
