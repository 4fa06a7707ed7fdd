package io.umem.bench.allocator;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The build of mimalloc 3 that LWJGL ships in a jar, from which the system cannot load it. */
final class BundledLibrary {
    private static final String RESOURCE = "/linux/x64/org/lwjgl/mimalloc/libmimalloc.so";

    private static @Nullable Path unpacked;

    private BundledLibrary() {}

    /**
     * Returns a copy of the library, which lasts as long as this JVM.
     *
     * @throws IllegalArgumentException if its jar is not on the class path
     */
    static synchronized Path unpack(String name) {
        if (unpacked == null) {
            try (InputStream in = BundledLibrary.class.getResourceAsStream(RESOURCE)) {
                if (in == null) {
                    throw new IllegalArgumentException("the class path has no " + RESOURCE);
                }
                Path folder = Files.createTempDirectory("umem-bench");
                Path file = folder.resolve(name);
                folder.toFile().deleteOnExit();
                file.toFile().deleteOnExit();
                Files.copy(in, file);
                unpacked = file;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return unpacked;
    }
}
