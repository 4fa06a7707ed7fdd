import org.jspecify.annotations.NullMarked;

/** A JUnit 5 extension that fails a test which leaks or damages off-heap memory. */
@NullMarked
module io.umem.junit {
    requires transitive io.umem;
    requires transitive org.junit.jupiter.api;
    requires static org.jspecify;

    exports io.umem.junit;
}
