/**
 * Reports for people: the HTML page, and the text that goes to standard error and to the command-line tool's output.
 *
 * <p>All are written from an {@link io.umem.slab.report.Examination} of each allocator. The report at exit takes one from
 * the allocator itself, and the command-line tool makes one from the answers of another JVM's MXBean. Nothing here calls
 * the engine. Names of caches, threads, methods and allocators are other people's text, and are escaped for each format.
 */
package io.umem.slab.report;
