package io.umem.tests.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.tests.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Follows a new user: clone, install, and build projects on the result. It clones the last commit, so it does not see
 * changes that are not committed.
 */
class PackagingTest {
    static final List<String> LIBRARIES = List.of(
            "umem",
            "umem-api",
            "umem-vmem",
            "umem-slab",
            "umem-backend-sbrk",
            "umem-backend-mmap",
            "umem-compat-malloc",
            "umem-guice",
            "umem-netty",
            "umem-arrow",
            "umem-lwjgl",
            "umem-micrometer",
            "umem-junit");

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
            consumers = Recipes.writeUnder(scratch.resolve("consumers"));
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
        assertThat(consumers.jars("plain"))
                .map(jar -> jar.getFileName().toString().replaceAll("-\\d.*", ""))
                .containsExactlyInAnyOrder(
                        "plain",
                        "umem",
                        "umem-api",
                        "umem-vmem",
                        "umem-slab",
                        "umem-backend-sbrk",
                        "umem-backend-mmap",
                        "umem-compat-malloc",
                        "slf4j-api");
        assertThat(Command.java(scratch, "--enable-native-access=ALL-UNNAMED", "-cp", path, "Hello")
                        .lines())
                .containsExactly("hello");
    }

    @Test
    void pickedModulesRunOnTheModulePathWithNoWarning() throws Exception {
        assertThat(Command.java(
                                scratch,
                                "--enable-native-access=io.umem",
                                "-p",
                                consumers.path("picked"),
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

    @Test
    void theBomHasEveryLibraryAndInheritsNoOthers() throws IOException {
        String bom = Files.readString(artifact(installed, "umem-bom", ".pom"));
        assertThat(bom).doesNotContain("<parent>");
        assertThat(Pattern.compile("(?s)<dependency>.*?<artifactId>(.*?)<")
                        .matcher(bom)
                        .results()
                        .map(match -> match.group(1)))
                .containsExactlyInAnyOrderElementsOf(LIBRARIES);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void aShadedJarHasEachBackendAndNeedsNoFlag(String backend) throws Exception {
        String jar = consumers.built("shaded", "shaded-1.jar").toString();
        assertThat(Command.java(
                                scratch,
                                "--illegal-native-access=deny",
                                "-Dumem.options=backend=" + backend,
                                "-jar",
                                jar)
                        .lines())
                .containsExactly("hello");
        try (ZipFile zip = new ZipFile(jar)) {
            assertThat(zip.getInputStream(zip.getEntry("META-INF/services/io.umem.spi.BackendProvider")))
                    .asString(UTF_8)
                    .contains("io.umem.backend." + backend);
        }
    }

    @Test
    void aJlinkImageRunsAndNamesAModuleThatItLacks() throws Exception {
        Path lib = Files.createDirectories(scratch.resolve("linking/lib"));
        for (Path jar : consumers.jars("linked")) {
            Files.copy(jar, lib.resolve(jar.getFileName()));
        }
        String recipe = "PATH=$JAVA_HOME/bin:$PATH\n" + Examples.block(Recipes.DEPLOYING, "sh", "jlink");
        assertThat(Command.run(lib.getParent(), "sh", "-ec", recipe).lines()).containsExactly("hello");

        // Hiding modules stands for an image that was linked without them.
        String hello = "image/bin/java -cp lib/linked-1.jar --limit-modules %s app.Hello || true";
        assertThat(Command.run(lib.getParent(), "sh", "-c", hello.formatted("io.umem")))
                .contains("engine is missing", "--add-modules io.umem.slab", "io.umem.all")
                .doesNotContain("dependency");
        assertThat(Command.run(lib.getParent(), "sh", "-c", hello.formatted("io.umem.slab")))
                .contains("--add-modules io.umem.backend.sbrk", "hello")
                .doesNotContain("dependency");
    }

    @Test
    void lwjglTakesUmemFromTheFlagsAlone() throws Exception {
        List<String> words =
                new ArrayList<>(Recipes.first(Recipes.LWJGL, "text").lines().toList());
        words.addAll(List.of("--sun-misc-unsafe-memory-access=allow", "-cp", consumers.path("lwjgl"), "Pixels"));
        assertThat(Command.java(scratch, words.toArray(String[]::new)).lines()).containsExactly("4096");
    }

    @Test
    void prometheusScrapesWhatThePageSays() throws Exception {
        assertThat(Command.java(
                        scratch, "--enable-native-access=ALL-UNNAMED", "-cp", consumers.path("micrometer"), "Metrics"))
                .contains(Recipes.first(Recipes.MICROMETER, "text"));
    }

    @Test
    void aLeakingTestFailsAsThePageSays() {
        assertThat(consumers.built("junit", "surefire-reports/BufferTest.txt"))
                .content()
                .contains("Failures: 1", Recipes.first(Recipes.JUNIT, "text"));
    }

    @ParameterizedTest
    @FieldSource("LIBRARIES")
    void aLibraryIsAModuleWithSourcesAndJavadoc(String library) throws IOException {
        assertThat(entries(library, ".jar")).contains("module-info.class");
        assertThat(entries(library, "-sources.jar")).contains("module-info.java");
        if (!library.equals("umem")) { // which has no code
            assertThat(entries(library, "-sources.jar")).anyMatch(name -> name.matches("io/umem/.*\\.java"));
        }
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
                ":umem-bom,:" + String.join(",:", LIBRARIES),
                "--also-make",
                "--activate-profiles",
                "!format",
                "-Dmaven.test.skip",
                "-Dumem.errorprone=-XDnoErrorProne"); // javac ignores an unknown -XD, and the rest of the argument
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
