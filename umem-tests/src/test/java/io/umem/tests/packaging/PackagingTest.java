package io.umem.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.tests.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Follows a new user: clone, install, and build projects on the result. It clones the last commit, so it does not see
 * changes that are not committed.
 */
class PackagingTest {
    static final List<String> LIBRARIES = List.of(
            "umem-api",
            "umem-vmem",
            "umem-slab",
            "umem-backend-sbrk",
            "umem-backend-mmap",
            "umem-compat-malloc",
            "umem-guice",
            "umem-netty",
            "umem-arrow");

    private static final String IDS = """
            package app;

            import io.umem.vmem.Vmem;

            public class Ids {
                public static void main(String[] args) {
                    try (Vmem ids = Vmem.builder("ids").span(1000, 10).build()) {
                        long id = ids.alloc(10);
                        System.out.println(id);
                        ids.free(id, 10);
                    }
                }
            }""";

    @TempDir
    private static Path scratch;

    private static Path installed;
    private static Path installedAgain;
    private static Consumers consumers;
    private static ScratchRepository repository;

    @BeforeAll
    static void installTwiceAndBuildTheConsumers() throws IOException, InterruptedException {
        Path checkout = Path.of("..").toRealPath();
        assumeTrue(Files.exists(checkout.resolve(".git")), "the tree is not a git checkout, so it cannot be cloned");
        assumeTrue(Command.isOnPath("git") && Command.isOnPath("mvn"), "git and mvn must be on the PATH");

        repository = new ScratchRepository(scratch.resolve("repository"));
        installed = repository.artifacts();
        try (ScratchRepository other = new ScratchRepository(scratch.resolve("other-repository"));
                Command first = cloneAndInstall(checkout, "clone", repository, "UTC");
                Command second = cloneAndInstall(checkout, "another clone", other, "Asia/Tokyo")) {
            installedAgain = other.artifacts();
            first.output();
            consumers = describeConsumers();
            assertThat(consumers.build(repository)).doesNotContain("[WARNING]");
            second.output();
        }
    }

    @AfterAll
    static void unlink() throws IOException {
        if (repository != null) {
            repository.close();
        }
    }

    @Test
    void theReadmesExampleRunsOnTheClassPathWithNoWarning() throws Exception {
        String path = consumers.path("plain");
        assertThat(path).contains(installed.toString()).doesNotContain("logback", "jspecify", "error_prone");
        assertThat(Command.java(scratch, "--enable-native-access=ALL-UNNAMED", "-cp", path, "Hello")
                        .lines())
                .containsExactly("hello");
    }

    @Test
    void theReadmesExampleRunsOnTheModulePathWithNoWarning() throws Exception {
        assertThat(Command.java(
                                scratch,
                                "--enable-native-access=io.umem",
                                "-p",
                                consumers.path("modular"),
                                "-m",
                                "app/app.Hello")
                        .lines())
                .containsExactly("hello");
    }

    @Test
    void vmemAloneNeedsNoFlag() throws Exception {
        String path = consumers.path("ids");
        assertThat(path).doesNotContain("umem-slab", "umem-backend");
        assertThat(Command.java(scratch, "-cp", path, "app.Ids").lines()).containsExactly("1000");
        assertThat(Command.java(scratch, "-p", path, "-m", "app/app.Ids").lines())
                .containsExactly("1000");
    }

    @ParameterizedTest
    @FieldSource("LIBRARIES")
    void aLibraryIsAModuleWithSourcesAndJavadoc(String library) throws IOException {
        assertThat(entries(library, ".jar")).contains("module-info.class");
        assertThat(entries(library, "-sources.jar"))
                .contains("module-info.java")
                .anyMatch(name -> name.matches("io/umem/.*\\.java"));
        assertThat(entries(library, "-javadoc.jar"))
                .contains("index.html")
                .anyMatch(name -> name.endsWith("module-summary.html"));
    }

    @ParameterizedTest
    @FieldSource("LIBRARIES")
    void anotherDirectoryAndTimeZoneGiveTheSameBytes(String library) throws IOException {
        for (String suffix : List.of(".pom", ".jar", "-sources.jar", "-javadoc.jar")) {
            assertThat(artifact(installedAgain, library, suffix))
                    .hasSameBinaryContentAs(artifact(installed, library, suffix));
        }
    }

    /** The build that runs this test has run the tests and the linters, and none of them changes a jar. */
    private static Command cloneAndInstall(Path checkout, String name, ScratchRepository into, String timeZone)
            throws IOException, InterruptedException {
        Command.run(scratch, "git", "clone", "--quiet", checkout.toUri().toString(), name);
        return into.maven(
                scratch.resolve(name),
                Map.of("TZ", timeZone),
                "install",
                "--projects",
                ":" + String.join(",:", LIBRARIES),
                "--also-make",
                "--activate-profiles",
                "!format",
                "-Dmaven.test.skip",
                "-Dumem.errorprone=-Xplugin:ErrorProne -XepDisableAllChecks");
    }

    private static Consumers describeConsumers() {
        String dependencies = Examples.blocks("README.md", "xml").getFirst();
        String hello = Examples.blocks("README.md", "java").getFirst();
        Consumers projects = new Consumers(scratch.resolve("consumers"));
        projects.add("plain", dependencies, Map.of("Hello.java", hello));
        projects.add(
                "modular",
                dependencies,
                Map.of(
                        "app/Hello.java",
                        "package app;\n" + hello,
                        "module-info.java",
                        "module app { requires io.umem; }"));
        projects.add(
                "ids",
                dependencies
                        .replaceAll("umem-(slab|backend-\\w+)", "umem-vmem")
                        .replaceFirst("(?s)(</dependency>).*", "$1"),
                Map.of("app/Ids.java", IDS, "module-info.java", "module app { requires io.umem.vmem; }"));
        return projects;
    }

    private static List<String> entries(String library, String suffix) throws IOException {
        try (ZipFile jar = new ZipFile(artifact(installed, library, suffix).toFile())) {
            return jar.stream().map(ZipEntry::getName).toList();
        }
    }

    private static Path artifact(Path group, String library, String suffix) throws IOException {
        try (Stream<Path> versions = Files.list(group.resolve(library))) {
            Path version = versions.filter(Files::isDirectory).findFirst().orElseThrow();
            return version.resolve(library + "-" + version.getFileName() + suffix);
        }
    }
}
