/**
 * One contiguous heap whose top, the <em>break</em>, moves.
 *
 * <pre>
 *   base                             break                        limit
 *    | span | hole |  span  | span |  reserved, inaccessible ...   |
 * </pre>
 *
 * <p>A span comes from the lowest hole that fits, or else from raising the break. A released span joins its neighbouring
 * holes. If that hole reaches the break, the break falls and the pages are decommitted; if not, they are only
 * purged, so the heap remains two mappings however many holes it has.
 *
 * <p>By default the break is a private one, in a range reserved for it. The process's own break belongs to the C
 * library's {@code malloc}, which moves it under a lock that we cannot take, so it is used only on request.
 *
 * <p>A heap has one lock, for its holes and its break; the heap on the process's break is shared by all allocators.
 * Under it we make only the quick system calls that move the break over pages that are not resident. A released span is
 * purged before the lock is taken.
 */
package io.umem.backend.sbrk;
