/**
 * An off-heap word index, as an example of using umem. Read {@code WordTable} first: it is the only class that
 * allocates. {@code WordIndex} fills several tables on all cores, from the pieces of text that {@code TextFiles} reads.
 */
package io.umem.cli.demo;
