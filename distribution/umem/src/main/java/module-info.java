/**
 * The whole allocator: the API, the malloc family, the engine and both backends. It has no code of its own. {@code
 * jlink} does not follow services, so requiring this module is what puts the engine and the backends into an image.
 */
module io.umem.all {
    requires transitive io.umem;
    requires transitive io.umem.malloc;
    requires io.umem.slab;
    requires io.umem.backend.sbrk;
    requires io.umem.backend.mmap;
}
