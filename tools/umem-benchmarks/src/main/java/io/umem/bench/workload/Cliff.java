package io.umem.bench.workload;

/** A circumstance that should not make umem slower. {@link Surroundings} brings it about. */
public enum Cliff {
    /** The first, small, default allocator. */
    UMEM("umem"),
    SECOND("second"),
    THIRTIETH("thirtieth"),
    /** The thread also uses an allocator under {@code UMEM_DEBUG=default}, and six object caches. */
    CROWDED("crowded"),
    /** As crowded, and the debugging allocator has been through the measured loop's own call sites. */
    SAME_SITES("same-sites"),
    EDITED_CLASSES("classes"),
    ONE_GIB("1-gib"),
    TEN_GIB("10-gib"),
    /** The first Malloc, on a small, default allocator. */
    MALLOC("malloc"),
    MALLOC_SECOND("malloc-second"),
    MALLOC_THIRTIETH("malloc-thirtieth"),
    MALLOC_TEN_GIB("malloc-10-gib");

    private final String label;

    Cliff(String label) {
        this.label = label;
    }

    /** Returns the name that tables and the command line use. */
    public String label() {
        return label;
    }

    /** Returns the plain case that this one is compared with. */
    public Cliff base() {
        return label.startsWith(MALLOC.label) ? MALLOC : UMEM;
    }
}
