package io.umem.internal.options;

/**
 * One item of a list.
 *
 * @param aim the name of the one allocator that it is for, as in {@code cache:max_memory=1m}, or empty text
 * @param name in lower case
 * @param value as it was written, since it may be a path; empty if there is none
 * @param text the whole item as it was written
 */
record Item(String aim, String name, String value, String text, ListText source) {
    /** Returns the item as a message shows it. */
    String quoted() {
        return Warnings.quote(text);
    }
}
