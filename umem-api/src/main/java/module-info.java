import org.jspecify.annotations.NullMarked;

/**
 * The public API of umem and the SPI for memory sources. The allocator makes all its restricted calls here, so this is
 * the module to name in {@code --enable-native-access}. The LWJGL adapter, {@code io.umem.lwjgl}, makes one of its own,
 * and has to be named too.
 */
@NullMarked
@SuppressWarnings("module") // the qualified exports name modules that are built after this one
module io.umem {
    requires org.slf4j;
    requires static org.jspecify;
    requires static com.google.errorprone.annotations;

    exports io.umem;
    exports io.umem.spi;
    exports io.umem.internal to
            io.umem.slab,
            io.umem.malloc,
            io.umem.backend.sbrk,
            io.umem.backend.mmap,
            io.umem.guice,
            io.umem.netty,
            io.umem.arrow;
    exports io.umem.internal.profile to
            io.umem.slab;
    exports io.umem.internal.os to
            io.umem.backend.sbrk,
            io.umem.backend.mmap;

    uses io.umem.spi.BackendProvider;
    uses io.umem.internal.EngineProvider;
    uses org.slf4j.spi.SLF4JServiceProvider;
}
