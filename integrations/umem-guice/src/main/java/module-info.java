import org.jspecify.annotations.NullMarked;

/** A Guice module that binds an allocator, its malloc family and its object caches. */
@NullMarked
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"}) // Guice has no module descriptor
module io.umem.guice {
    requires transitive com.google.guice;
    requires transitive io.umem;
    requires transitive io.umem.malloc;
    // Guice needs these two, and as an automatic module cannot say so.
    requires com.google.common;
    requires jakarta.inject;
    requires static org.jspecify;

    exports io.umem.guice;

    opens io.umem.guice to
            com.google.guice;
}
