import org.jspecify.annotations.NullMarked;

/** The backend that {@code backend=mmap} selects. It is found as a service, and exports nothing. */
@NullMarked
module io.umem.backend.mmap {
    requires io.umem;
    requires static org.jspecify;

    provides io.umem.spi.BackendProvider with
            io.umem.backend.mmap.MmapProvider;
}
