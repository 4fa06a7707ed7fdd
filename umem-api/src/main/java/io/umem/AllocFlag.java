package io.umem;

/** What an allocation does when there is no memory. */
public enum AllocFlag {
    /** Return {@link Umem#NULL}. */
    DEFAULT,
    /** Ask the {@link NofailCallback}, until the allocation succeeds, the callback throws or the JVM exits. */
    NOFAIL
}
