/**
 * One contiguous heap whose top, the <em>break</em>, moves.
 *
 * <pre>
 *   base                             break                        limit
 *    | span | hole |  span  | span |  reserved, inaccessible ...   |
 * </pre>
 *
 * <p>A span comes from the lowest hole that fits, or else from raising the break. A released span joins its neighbouring
 * holes. If that hole reaches the break, the break falls and the pages are decommitted; if not, they are purged and stay
 * accessible, so the heap remains two mappings however many holes it has.
 *
 * <p>By default the break is a private one, in a range reserved for it. The process's own break belongs to the C
 * library's {@code malloc}, which moves it under a lock that we cannot take, so it is used only on request.
 *
 * <p>The allocator makes one call at a time. The heap on the process's break is shared by all allocators, and so a heap
 * has a lock of its own, under which nothing calls out.
 */
package io.umem.backend.sbrk;
