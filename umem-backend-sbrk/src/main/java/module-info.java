import org.jspecify.annotations.NullMarked;

/** The backend that {@code backend=sbrk} selects. Only the API sees it, by name or as a service. */
@NullMarked
module io.umem.backend.sbrk {
    requires io.umem;
    requires static org.jspecify;

    exports io.umem.backend.sbrk to
            io.umem;

    provides io.umem.spi.BackendProvider with
            io.umem.backend.sbrk.SbrkProvider;
}
