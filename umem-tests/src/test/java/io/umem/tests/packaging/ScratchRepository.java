package io.umem.tests.packaging;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A local Maven repository whose group {@code io.umem} starts empty and is its own. Every other group is a link into the
 * user's repository, so nothing is downloaded twice, and the user's mirrors serve whatever is missing.
 */
final class ScratchRepository implements AutoCloseable {
    private final Path root;
    private final List<Path> links = new ArrayList<>();

    ScratchRepository(Path root) throws IOException {
        this.root = root;
        Path users =
                Path.of(System.getProperty("localRepository", System.getProperty("user.home") + "/.m2/repository"));
        linkAllBut("io", users, root);
        linkAllBut("umem", users.resolve("io"), root.resolve("io"));
    }

    Path artifacts() {
        return root.resolve("io/umem");
    }

    Command maven(Path project, Map<String, String> environment, String... arguments) throws IOException {
        List<String> words =
                new ArrayList<>(List.of("mvn", "--batch-mode", "--no-transfer-progress", "-Dmaven.repo.local=" + root));
        words.addAll(List.of(arguments));
        return new Command(project, environment, words);
    }

    /** Removes the links, so that no recursive delete can come near the user's repository. */
    @Override
    public void close() throws IOException {
        for (Path link : links) {
            Files.delete(link);
        }
    }

    private void linkAllBut(String name, Path from, Path to) throws IOException {
        Files.createDirectories(to);
        if (!Files.isDirectory(from)) {
            return;
        }
        try (Stream<Path> groups = Files.list(from)) {
            for (Path group : groups.filter(path -> !path.endsWith(name)).toList()) {
                links.add(Files.createSymbolicLink(to.resolve(group.getFileName()), group.toAbsolutePath()));
            }
        }
    }
}
