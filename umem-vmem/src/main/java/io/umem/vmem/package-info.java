/**
 * Arenas that hand out ranges of any integer resource: addresses, IDs, file offsets.
 *
 * <p>An arena, a {@link io.umem.vmem.Vmem}, is given <em>spans</em> of the resource, or imports them from a source as
 * it needs them. It cuts them into <em>segments</em>, whose sizes are multiples of its <em>quantum</em>, and joins free
 * neighbours again. A {@link io.umem.vmem.Fit} says which free segment serves a request, and {@link
 * io.umem.vmem.Constraints} say where in it the range may lie. The arena never touches the resource: all it knows is on
 * the Java heap, and it needs no native access and no thread.
 */
package io.umem.vmem;
