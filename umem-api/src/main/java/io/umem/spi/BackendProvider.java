package io.umem.spi;

/** A {@link java.util.ServiceLoader} service that opens a backend when {@code backend=NAME} names it. */
public interface BackendProvider {
    /** Returns the {@code NAME} that selects this provider; letter case does not matter. */
    String name();

    /** Opens a backend for one allocator, which will close it. */
    Backend open(UmemOptions options);
}
