package io.umem.malloc;

/** Why a call of the malloc family returned {@code NULL}. */
public enum Errno {
    /** No call has failed on this thread. */
    NONE,
    /** The request can never be served: it overflows, or exceeds the allocator's limit. */
    ENOMEM,
    /** The request cannot be served now, but may be once memory is freed. */
    EAGAIN,
    /** An argument was not valid. */
    EINVAL
}
