package io.umem.backend.sbrk;

/** The movable top of a heap. */
interface Break {
    /** Returns the address of {@code size} fresh, accessible bytes at a multiple of {@code alignment}, or a refusal. */
    long raise(long size, long alignment);

    /** Gives a free range back to the system if it ends at the break, and returns whether it did. */
    boolean lower(long start, long end);

    /** Gives back whatever is held for an allocator that has released all its spans. */
    default void close() {}
}
