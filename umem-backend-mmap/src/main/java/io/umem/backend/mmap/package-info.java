/**
 * Each span is an anonymous private mapping, unmapped when it is released. Free pages inside a span are purged, which
 * splits no mapping. Nothing is reserved ahead of need, so this backend holds the least address space.
 */
package io.umem.backend.mmap;
