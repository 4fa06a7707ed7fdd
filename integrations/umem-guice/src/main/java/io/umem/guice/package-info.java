/**
 * umem in a Guice injector. Start at {@link io.umem.guice.UmemModule}.
 *
 * <p>Guice first checks that every binding can be satisfied, and no allocator exists until that has passed. The
 * allocator and its caches are then made before any eager singleton, so that a mistake in them stops the injector
 * before the application starts. What is injected is the allocator itself: Guice is on no allocation path.
 */
package io.umem.guice;
