import org.jspecify.annotations.NullMarked;

/** An LWJGL {@code MemoryAllocator} on umem. It makes a function pointer of its own, and so needs native access. */
@NullMarked
module io.umem.lwjgl {
    requires transitive io.umem.malloc;
    requires transitive org.lwjgl;
    requires static org.jspecify;

    exports io.umem.lwjgl;
}
