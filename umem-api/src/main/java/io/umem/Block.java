package io.umem;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/**
 * A block from {@link Umem#allocate}, which any thread may use and close. Once it is closed, its accessors throw {@link
 * IllegalStateException}. A segment or buffer that was taken from it earlier does not throw, and must not be used.
 * Where that has to be enforced, use an {@link java.lang.foreign.Arena}.
 */
public interface Block extends AutoCloseable {
    /** Returns the address, which is {@link Umem#NULL} for an empty block. */
    long address();

    /** Returns the size in bytes, as it was asked for. */
    long size();

    /** Returns a view of the whole block. */
    MemorySegment segment();

    /**
     * Returns a new direct, big-endian view of the whole block.
     *
     * @throws UnsupportedOperationException if the block is too large for a {@code ByteBuffer}
     */
    ByteBuffer asByteBuffer();

    /** Frees the block. However many threads call this, and however often, it is freed once. */
    @Override
    void close();
}
