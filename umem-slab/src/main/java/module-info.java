import org.jspecify.annotations.NullMarked;

/** The engine behind {@code io.umem.Umem}. Only the API sees it, by name or as a service. */
@NullMarked
module io.umem.slab {
    requires io.umem;
    requires io.umem.vmem;
    requires static java.management;
    requires static jdk.jfr;
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;

    exports io.umem.slab to
            io.umem;

    provides io.umem.internal.EngineProvider with
            io.umem.slab.SlabEngineProvider;
}
