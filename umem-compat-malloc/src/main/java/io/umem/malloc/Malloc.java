package io.umem.malloc;

import io.umem.Umem;
import io.umem.UmemException;
import java.lang.foreign.Arena;

/**
 * C's malloc family: blocks that are freed without their size. Every method may be called from any thread.
 *
 * {@snippet :
 * Malloc c = Malloc.global();
 * long text = c.malloc(100);
 * Umem.global().segment(text, 100).setString(0, "hello");
 * c.free(text);
 * }
 *
 * <p>Sizes are read as unsigned, like {@code size_t}. Blocks are aligned as those of {@link Umem#alloc(long)} are. A
 * failed allocation returns {@link Umem#NULL} and sets {@link #errno()}. Once the allocator is closed, allocations
 * throw {@link IllegalStateException}, and blocks can still be freed.
 *
 * <p>In every mode, {@link #free}, {@link #realloc} and {@link #usableSize} throw {@link UmemException}, and change
 * nothing, when given an address that is already free, lies inside a block, or is not from this {@code Malloc}. {@link
 * Umem#free} refuses this family's blocks in turn.
 */
public interface Malloc {
    /** Returns the process-wide family, which is over {@link Umem#global()}. */
    static Malloc global() {
        return MallocFamily.global();
    }

    /**
     * Makes a new family that shares the heap, the limit and the debugging of {@code umem}.
     *
     * <p>Each call makes a family of its own, even over the same allocator, with its own caches, {@link #errno()},
     * {@link #mallopt} settings and {@link #mallinfo()}. A block must be freed by the family that allocated it. A
     * family lasts as long as its allocator, so make one and share it.
     *
     * @throws IllegalArgumentException if {@code umem} is not from {@link Umem#builder()} or {@link Umem#global()}
     */
    static Malloc over(Umem umem) {
        return MallocFamily.over(umem);
    }

    /** Allocates a block with unspecified contents. A size of 0 gets a unique address, which is freed like any other. */
    long malloc(long size);

    /** Allocates a zeroed block of {@code count * size} bytes. If that overflows, it fails with {@link Errno#ENOMEM}. */
    long calloc(long count, long size);

    /**
     * Changes a block's size, in place where it can, keeping its contents up to the smaller size. Growing a block in
     * small steps takes linear time overall, since a large block that has to move gets room to double.
     *
     * <p>With {@link Umem#NULL} for {@code address} this is {@link #malloc}. Otherwise a size of 0 frees the block and
     * returns {@code NULL}. A block that moves loses the alignment that {@link #memalign} gave it.
     *
     * @return the block's address, or {@code NULL} on failure, which leaves the old block intact
     * @throws UmemException if the address is not a live block of this family
     */
    long realloc(long address, long size);

    /** Like {@link #realloc} to {@code count * size} bytes. If that overflows, it fails with {@link Errno#ENOMEM}. */
    long reallocarray(long address, long count, long size);

    /**
     * Allocates a block at a multiple of {@code alignment}. It fails with {@link Errno#EINVAL} unless that is a power
     * of two of at least 8 and {@code size} is above 0.
     */
    long memalign(long alignment, long size);

    /** Like {@link #memalign} to the page size. */
    long valloc(long size);

    /**
     * Returns how many of a block's bytes may be used, which is at least the size asked for, or 0 for {@link Umem#NULL}.
     *
     * @throws UmemException if the address is not a live block of this family
     */
    long usableSize(long address);

    /**
     * Frees a block, or does nothing for {@link Umem#NULL}. It leaves {@link #errno()} alone.
     *
     * @throws UmemException if the address is not a live block of this family
     */
    void free(long address);

    /** Returns why this thread's last failed call on this family failed. As in C, success does not reset it. */
    Errno errno();

    /**
     * Tunes this family, which can be done until its first small block is allocated.
     *
     * @return 0, or non-zero if the value is bad or it is too late; nothing is changed then
     */
    int mallopt(MalloptCommand command, int value);

    /** Returns this family's figures, which are exact when no thread is allocating. */
    Mallinfo mallinfo();

    /** Returns this family as C function pointers, which must not be called once {@code arena} is closed. */
    FunctionPointers functionPointers(Arena arena);
}
