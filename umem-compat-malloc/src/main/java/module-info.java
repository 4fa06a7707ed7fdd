import org.jspecify.annotations.NullMarked;

/** The malloc family on a umem allocator, for Java and for C callers. */
@NullMarked
module io.umem.malloc {
    requires transitive io.umem;
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;

    exports io.umem.malloc;
}
