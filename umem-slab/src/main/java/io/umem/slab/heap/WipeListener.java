package io.umem.slab.heap;

/** Hears of pages just before they lose their contents. It is called under locks, so it must not call back. */
@FunctionalInterface
public interface WipeListener {
    void beforeWipe(long from, long to);
}
