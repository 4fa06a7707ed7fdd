package io.umem.bench.allocator;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The build of mimalloc 3 that LWJGL ships in a jar, from which the system cannot load it. */
public final class BundledLibrary {
    /** The variable by which a process tells those that it starts where its copy is. */
    private static final String VARIABLE = "BENCH_MIMALLOC3";

    private static final String RESOURCE = "/linux/x64/org/lwjgl/mimalloc/libmimalloc.so";

    private static @Nullable Path unpacked;

    private BundledLibrary() {}

    /**
     * Spares a process the unpacking, if there is a library to unpack. Unpacking loads and links much of the JDK, which
     * would give mimalloc a head start when a cold start is timed.
     */
    public static void shareWith(ProcessBuilder child) {
        if (BundledLibrary.class.getResource(RESOURCE) != null) {
            child.environment().put(VARIABLE, unpack(CLibrary.MIMALLOC3.file()).toString());
        }
    }

    /**
     * Returns a copy of the library, which lasts as long as this JVM.
     *
     * @throws IllegalArgumentException if its jar is not on the class path
     */
    static synchronized Path unpack(String name) {
        String shared = System.getenv(VARIABLE);
        if (shared != null) {
            return Path.of(shared);
        }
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
