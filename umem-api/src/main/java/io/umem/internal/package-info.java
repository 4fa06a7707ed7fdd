/**
 * What the library's own modules share, and start-up. None of it is API.
 *
 * <p>{@link io.umem.internal.Bootstrap} makes an allocator in three steps: merge the option lists into {@link
 * io.umem.internal.Settings}, open a backend, and hand both to the engine. The engine and the backends are services.
 * Those that the library's own class loader sees are looked up once; the thread's context loader is asked only for what
 * they lack, and nothing from it is kept, so it can be collected.
 *
 * <p>Two backends live here because they need no jar: one over a region of the user's, and one over the JDK's arenas.
 */
package io.umem.internal;
