import org.jspecify.annotations.NullMarked;

/** The engine behind {@code io.umem.Umem}. It exports nothing: the API finds it as a service. */
@NullMarked
module io.umem.slab {
    requires io.umem;
    requires io.umem.vmem;
    requires static java.management;
    requires static jdk.jfr;
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;

    provides io.umem.internal.EngineProvider with
            io.umem.slab.SlabEngineProvider;
}
