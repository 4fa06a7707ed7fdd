import org.jspecify.annotations.NullMarked;

/** The backend that {@code backend=mmap} selects. Only the API sees it, by name or as a service. */
@NullMarked
module io.umem.backend.mmap {
    requires io.umem;
    requires static org.jspecify;

    exports io.umem.backend.mmap to
            io.umem;

    provides io.umem.spi.BackendProvider with
            io.umem.backend.mmap.MmapProvider;
}
