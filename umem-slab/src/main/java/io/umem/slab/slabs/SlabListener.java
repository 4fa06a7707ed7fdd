package io.umem.slab.slabs;

/** Hears of slabs being made and destroyed. It is called under locks, so it must be brief and not call back. */
@FunctionalInterface
public interface SlabListener {
    void onSlab(boolean created, String cache, long address, long size);
}
