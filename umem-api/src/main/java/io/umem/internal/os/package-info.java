/**
 * The operating system, behind one small interface, {@link io.umem.internal.os.VirtualMemory}, which is also what tests
 * replace. {@code Linux}, {@code MacOs} and {@code Windows} implement it, the first two on top of {@code Posix}, and
 * {@link io.umem.internal.os.Platform} picks one. Every call into the system goes through {@code Downcall}.
 *
 * <p>Address space is <em>reserved</em> (mapped inaccessible), <em>committed</em> (made readable and writable),
 * <em>purged</em> (its contents dropped), <em>reused</em> (made ready again after a purge) and <em>decommitted</em>
 * (reserved again). Nothing is ever mapped executable. A refusal is a return value, never an exception.
 *
 * <p>{@link io.umem.internal.os.AddressSpace} shares the process's addresses between all allocators and the JVM, and
 * {@link io.umem.internal.os.AnonymousBackend} is what the sbrk and mmap backends have in common.
 */
package io.umem.internal.os;
