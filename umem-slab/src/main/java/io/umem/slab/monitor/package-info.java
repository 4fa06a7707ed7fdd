/**
 * The JVM's own channels: a management bean for each allocator, and Flight Recorder events.
 *
 * <p>The engine knows only {@link io.umem.slab.monitor.Monitor}, and describes its heap to it as a list of {@link
 * io.umem.slab.monitor.HeapExtent}s. Both {@code java.management} and {@code jdk.jfr} are optional, so {@code Monitor}
 * has a type of neither in any signature. {@code AllocatorBean} and {@code PlatformServer} are the doors to the first,
 * {@code FlightEvents} and {@code UsagePoller} to the second, and each is opened only if its module is there. Until it is
 * needed, none of the four is even loaded.
 *
 * <p>Starting JMX takes a hundred times as long as making an allocator. A thread therefore does it a moment later and
 * then ends, and an allocator that is closed within that moment never pays for it. Under {@code jmx=lazy} the thread
 * stays until something else has started JMX.
 *
 * <p>The bean's operations answer in JSON, which {@code Reports} writes. The command-line tool reads the same text
 * from JVMs that run other releases, so a field may be added but never renamed or removed.
 *
 * <p>Locking: {@code UsagePoller}'s class lock comes before Flight Recorder's own. The engine calls in with no lock
 * held, and we call the engine with none.
 */
package io.umem.slab.monitor;
