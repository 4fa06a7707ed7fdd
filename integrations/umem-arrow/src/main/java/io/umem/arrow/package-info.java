/**
 * Apache Arrow's buffers in umem's memory; {@link io.umem.arrow.UmemArrow} is the way in.
 *
 * <p>Arrow keeps the accounts and the reference counts, and asks an <em>allocation manager</em> for each piece of memory.
 * Ours holds one block, padded to a multiple of 64 bytes, which umem aligns to 64, as Arrow's format recommends. Arrow
 * charges the size that it asks for and refunds the size that the manager reports, so the manager reports that size and
 * keeps the padding to itself. Nothing here takes a lock.
 */
package io.umem.arrow;
