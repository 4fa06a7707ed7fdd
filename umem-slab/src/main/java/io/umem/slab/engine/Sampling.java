package io.umem.slab.engine;

/** What {@link SampledUmem} needs of the debugging layer, which keeps the samples. */
public interface Sampling {
    /**
     * Hears of a small block that was picked, before its caller has it.
     *
     * @param blocks how many allocations it stands for
     */
    void picked(long address, long size, double blocks, String cache);

    /** Hears of an address that is about to be freed, and that may be such a block. */
    void freeing(long address);
}
