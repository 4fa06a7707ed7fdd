/**
 * Reads the three option lists. {@link io.umem.internal.options.Option} is the one table: each row names an item, the
 * list it belongs to, its syntax, its default and its meaning, and so drives parsing, help and the reference page.
 *
 * <p>A {@link io.umem.internal.options.ListText} is one list's text and where it came from. A {@link
 * io.umem.internal.options.Configuration} splits sources into <em>items</em>, weakest first, and keeps the last good
 * value of each in its {@code Values}. An item may be <em>aimed</em> at the allocator of one name, and others pass
 * it by. Nothing that a list can hold makes it throw: a bad item becomes a warning, and the warnings are
 * bounded in number and length. An item that is in no row may be a backend's own, so it is judged only after the
 * backend has been opened. {@code Advice} words the cause of a mistake, and {@code Needs} finds items that do nothing
 * alone. Under {@code strict}, the builder turns the warnings into a failure.
 */
package io.umem.internal.options;
