package io.umem.malloc;

/**
 * The figures of one {@link Malloc}, under the names of C's {@code struct mallinfo}. A block counts at its rounded size.
 *
 * @param arena all the family's bytes: {@code hblkhd + usmblks + fsmblks + uordblks + fordblks}
 * @param ordblks the number of ordinary blocks, used and free
 * @param smblks the number of small blocks, used and free
 * @param hblks the number of holding blocks, which are the slabs of small blocks
 * @param hblkhd the bytes of holding blocks that belong to no small block
 * @param usmblks the bytes of small blocks in use
 * @param fsmblks the bytes of free small blocks
 * @param uordblks the bytes of ordinary blocks in use
 * @param fordblks the bytes of free ordinary blocks, with the spare room in their slabs
 * @param keepcost those of the free bytes that {@link MalloptCommand#M_KEEP} is holding back from reuse
 */
public record Mallinfo(
        long arena,
        long ordblks,
        long smblks,
        long hblks,
        long hblkhd,
        long usmblks,
        long fsmblks,
        long uordblks,
        long fordblks,
        long keepcost) {}
