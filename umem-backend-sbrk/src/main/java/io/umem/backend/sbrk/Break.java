package io.umem.backend.sbrk;

/** The movable top of a heap, whose lock guards it. */
interface Break {
    /**
     * Makes fresh pages accessible, and returns where they start, or a refusal. They reach to the first multiple of
     * {@code alignment} from there, and {@code size} bytes further.
     */
    long raise(long size, long alignment);

    /** Gives a free range back to the system if it ends at the break, and returns whether it did. */
    boolean lower(long start, long end);

    /** Gives back whatever is held for an allocator that has released all its spans. */
    default void close() {}
}
