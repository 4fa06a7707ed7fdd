/**
 * An allocator's statistics as Micrometer meters; {@link io.umem.micrometer.UmemMetrics} is the way in.
 *
 * <p>Nothing runs until a registry reads a meter, which then takes a snapshot of the statistics. An allocator does not
 * announce its caches, so a snapshot is also the moment at which their meters are registered and removed.
 */
package io.umem.micrometer;
