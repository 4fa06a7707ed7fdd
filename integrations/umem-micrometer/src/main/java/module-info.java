import org.jspecify.annotations.NullMarked;

/** A Micrometer {@code MeterBinder} for umem's statistics. */
@NullMarked
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"}) // Micrometer has no module descriptor
module io.umem.micrometer {
    requires transitive io.umem;
    requires transitive micrometer.core;
    requires static org.jspecify;

    exports io.umem.micrometer;
}
