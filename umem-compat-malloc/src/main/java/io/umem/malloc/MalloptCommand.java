package io.umem.malloc;

/** What {@link Malloc#mallopt} sets. */
public enum MalloptCommand {
    /** Blocks below this many bytes are small. The default is 24, and 0 means that no block is. */
    M_MXFAST,
    /** The fewest small blocks in a holding block. It must be above 0, and is 100 by default. */
    M_NLBLKS,
    /**
     * Small blocks are rounded up to a multiple of this. It must be above 0, is itself rounded up to a multiple of 16,
     * and is 16 by default.
     */
    M_GRAIN,
    /**
     * Keeps a freed block's contents until this family's next allocation or reallocation on any thread, across reaping
     * and debug fills. As in C, the value is ignored and there is no turning it off.
     *
     * <p>Until then the block is free to the {@link Malloc}, but in use to the allocator's statistics and inspector.
     * Every call takes a lock, so this is for ported code that reads what it has just freed.
     */
    M_KEEP
}
