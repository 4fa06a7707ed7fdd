/**
 * Recognizes a thread's stack, so that the JVM need not walk it again. A walk costs about 60 ns a frame, and is most of
 * the cost of a sample. Nothing here writes to a stack or follows a pointer, so a mistake could only name a wrong caller.
 *
 * <p>On HotSpot and x86-64, a platform thread's Java frames are on its native stack, as a chain:
 *
 * <pre>
 * outer   return address     into the caller: for compiled code it gives the calls, inlined too, and the frame's size
 *         frame pointer      the caller's, which leads to its frame if that is interpreted
 *         ...                if this frame is interpreted: the caller's stack pointer, the method and the bytecode
 *         return address
 *         ...
 * inner   return address     of the memcpy that copies the stack, found by two <em>marks</em> passed after it
 * </pre>
 *
 * Where Java calls native code that calls Java, the JVM links the two parts by pointers into the stack as well. So each
 * link is an address of generated code or of the stack, and its place follows from the links further in. A
 * {@code Fingerprint} does not follow the chain, which would take the JVM's own tables. It keeps every word that is such
 * an address, and the method and bytecode of all that looks like an interpreted frame. If a later copy has its marks in
 * the same place and the same words, then link by link it has the same calls.
 *
 * <p>Frames also hold litter from earlier calls. A kept word that is now of another kind must be litter, since a link
 * keeps its kind, and it is ignored. Litter of the same kind makes a stack look new, which costs a walk. One link is an
 * exception: that out of a thread's first Java frame is null. So the threads that native code attaches, whose first frame
 * can be anywhere, are always walked.
 *
 * <p>The JVM may free code and put other code in its place, which takes a collection and a compilation. So fingerprints
 * are dropped when a weak reference shows a collection, and after about a second in any case. ZGC can collect
 * without clearing a new reference. A stack could then be wrong for the rest of that second, if it had room for a major
 * collection and for compiling a method of the same shape to the same address.
 *
 * <p>No specification promises any of this. {@code Jvm.isKnown} names the one release that was checked; every other
 * walks each stack. To add one, compare {@code frame_x86.hpp} with {@code Fingerprint}, and run {@code StackMemoTest}.
 */
package io.umem.internal.stack;
