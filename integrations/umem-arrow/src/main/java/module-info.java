import org.jspecify.annotations.NullMarked;

/** An Apache Arrow allocation manager on umem. */
@NullMarked
module io.umem.arrow {
    requires transitive io.umem;
    requires transitive org.apache.arrow.memory.core;
    requires org.apache.arrow.memory.unsafe; // never used, but Arrow must find a default
    requires static org.jspecify;

    exports io.umem.arrow;
}
