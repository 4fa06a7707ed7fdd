import org.jspecify.annotations.NullMarked;

/** Arenas of any integer resource: addresses, IDs or file offsets. This module needs no native access. */
@NullMarked
@SuppressWarnings("module") // the qualified export names a module that is built after this one
module io.umem.vmem {
    requires transitive io.umem;
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;

    exports io.umem.vmem;
    exports io.umem.vmem.internal to
            io.umem.slab;
}
