package io.umem.slab.slabs;

/**
 * A copy of some of the {@link TagTable}'s entries that is a constant, and so is read with no bounds check and no load
 * of its address. All allocators share it; it holds numbers only, and the families in it differ in their scrambles.
 *
 * <p>It covers 256 MiB. A slab that finds its place taken stays out for good, and is found in its allocator's table.
 */
public final class FrontTable {
    /** The words, for {@link TagTable}'s methods. They are written under this class's lock. */
    @SuppressWarnings("MutablePublicArray") // an accessor is one more call that the JIT may not inline
    public static final long[] WORDS = new long[TagTable.WIDTH * (16 << 10)];

    private FrontTable() {}

    /** Makes the table, which must not wait until a slab is half made. */
    public static void initialize() {}

    static synchronized void add(TagTable table, Slab slab) {
        table.enter(WORDS, slab);
    }

    static synchronized void remove(TagTable table, Slab slab) {
        table.erase(WORDS, slab);
    }
}
