/**
 * The operating system, behind one small layer. {@code Libc} makes the calls and captures {@code errno}; {@link
 * io.umem.internal.os.Platform} holds the constants that differ between systems; {@link
 * io.umem.internal.os.VirtualMemory} gives the calls the meanings that the backends need, and is what tests replace.
 *
 * <p>Address space is <em>reserved</em> (mapped inaccessible), <em>committed</em> (made readable and writable),
 * <em>purged</em> (its contents dropped, with no change to the mapping) and <em>decommitted</em> (reserved again).
 * Nothing is ever mapped executable. A refusal is a return value, never an exception.
 *
 * <p>{@link io.umem.internal.os.AddressSpace} shares the process's addresses between all allocators and the JVM, and
 * {@link io.umem.internal.os.AnonymousBackend} is what the sbrk and mmap backends have in common. {@link
 * io.umem.internal.os.ThreadStack} and {@link io.umem.internal.os.CodeRange} serve {@code io.umem.internal.stack}.
 */
package io.umem.internal.os;
