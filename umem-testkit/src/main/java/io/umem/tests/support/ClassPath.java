package io.umem.tests.support;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The entries of the test class path, which are jars or directories according to how far the build has gone. */
public final class ClassPath {
    private ClassPath() {}

    public static List<Path> all() {
        return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of)
                .toList();
    }

    /** Returns the entries of the artifacts named, such as {@code umem-api} and {@code slf4j-api}. */
    public static List<Path> of(String... artifactIds) {
        return Arrays.stream(artifactIds)
                .map(id -> all().stream()
                        .filter(entry -> belongsTo(entry, id))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException(id + " is not on the class path")))
                .toList();
    }

    /** Returns the library's modules and SLF4J: all that a user's path needs. */
    public static List<Path> library() {
        return of(
                "umem-api",
                "umem-vmem",
                "umem-slab",
                "umem-backend-sbrk",
                "umem-backend-mmap",
                "umem-compat-malloc",
                "slf4j-api");
    }

    /** Returns the URLs for a class loader that sees some entries, and those that hold the classes given. */
    public static URL[] urls(List<Path> entries, Class<?>... alsoOf) throws MalformedURLException {
        List<URL> urls = new ArrayList<>();
        for (Path entry : entries) {
            urls.add(entry.toUri().toURL());
        }
        for (Class<?> type : alsoOf) {
            urls.add(type.getProtectionDomain().getCodeSource().getLocation());
        }
        return urls.toArray(URL[]::new);
    }

    public static String join(List<Path> entries) {
        return entries.stream().map(Path::toString).collect(joining(File.pathSeparator));
    }

    static boolean belongsTo(Path entry, String artifactId) {
        return entry.getFileName().toString().matches(artifactId + "-\\d.*\\.jar")
                || entry.endsWith(Path.of(artifactId, "target", "classes"))
                || entry.endsWith(Path.of(artifactId, "target", "test-classes"));
    }
}
