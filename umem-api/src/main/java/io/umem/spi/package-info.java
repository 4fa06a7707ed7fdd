/**
 * Where an allocator's memory comes from. A {@link io.umem.spi.Backend} hands out <em>spans</em>, runs of whole pages,
 * from which the allocator cuts its blocks. Give an instance to the builder, or publish a {@link
 * io.umem.spi.BackendProvider} as a service so that {@code backend=NAME} picks it.
 */
package io.umem.spi;
