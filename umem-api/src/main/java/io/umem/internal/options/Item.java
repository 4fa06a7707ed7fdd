package io.umem.internal.options;

/**
 * One item of a list.
 *
 * @param name in lower case
 * @param value as it was written, since a backend's own may be a path; empty if there is none
 * @param text the whole item as it was written
 */
record Item(String name, String value, String text, Source source) {}
