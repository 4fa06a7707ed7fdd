/**
 * A soak test. Short-lived {@code Trader} threads allocate {@code Parcel}s, and swap them through the slots of a {@code
 * Market}, so that most are freed by another thread, often once their maker is dead. Each parcel is filled with a
 * pattern of its own and checked before it is freed: that is how a block with two owners shows. There is no table of
 * live blocks, since its locks would order the very accesses whose races we hope to meet.
 *
 * <p>The seed fixes what each thread tries to do, but not how the threads interleave.
 */
package io.umem.cli.stress;
