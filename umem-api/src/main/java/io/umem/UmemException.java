package io.umem;

import java.io.Serial;

/** A misuse of memory, or damage to it. The operation that throws it has lost nothing, and the allocator goes on. */
public final class UmemException extends RuntimeException {
    @Serial
    private static final long serialVersionUID = 1;

    /** What went wrong. Later releases may add kinds. */
    public enum Kind {
        /** The address is in no block of this allocator. */
        BAD_ADDRESS,
        /** The address is inside a block, not at its start. */
        BAD_BASE,
        /** The block was allocated with another size or alignment. */
        BAD_SIZE,
        /** The block belongs to another object cache, or to another family of calls such as malloc. */
        WRONG_CACHE,
        /** The block is already free. */
        DOUBLE_FREE,
        /** Something wrote past the end of the block. */
        REDZONE,
        /** Something wrote to the block while it was free. */
        MODIFIED_AFTER_FREE,
        /** An allocation failed under {@code UMEM_DEBUG=checknull}. */
        ALLOCATION_FAILED,
        /** The allocator's own records disagree with each other. */
        INCONSISTENT
    }

    private final Kind kind;
    private final long address;

    /** Makes an exception whose message is the kind, the address and then {@code detail}. */
    public UmemException(Kind kind, long address, String detail) {
        super(kind + " at 0x" + Long.toHexString(address) + ": " + detail);
        this.kind = kind;
        this.address = address;
    }

    /** Returns what went wrong. */
    public Kind kind() {
        return kind;
    }

    /** Returns the address that the caller gave, or that of the damaged block. */
    public long address() {
        return address;
    }
}
