package io.umem.tests.backend;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Examples;
import io.umem.tests.support.Garbage;
import io.umem.tests.support.LogCapture;
import io.umem.tests.support.Proc;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Builds the manual's file-backed source into a jar of its own, and picks it by name alone. */
class PluginTest {
    private static final String PAGE = "docs/backends.md";
    private static final String SERVICES = "META-INF/services/io.umem.spi.BackendProvider";
    private static final ChildJvm.Result SERVED_BY_FILE = new ChildJvm.Result(0, "file\n", "");

    @TempDir
    private static Path directory;

    private static Path plugin;
    private static Path application;

    @BeforeAll
    static void compile() {
        Path classes = Examples.compile(
                directory.resolve("plugin"),
                Examples.block(PAGE, "java", "class FileProvider"),
                Examples.block(PAGE, "java", "module com.example.umem"));
        Examples.write(classes.resolve(SERVICES), Examples.block(PAGE, "text", "FileProvider"));
        plugin = Examples.jar(classes, "file-backend.jar");
        application = Examples.compile(directory.resolve("app"), "module app { requires io.umem; }", """
                package app;

                public class Main {
                    public static void main(String[] args) {
                        try (var umem = io.umem.Umem.builder().build(); var block = umem.allocate(100)) {
                            block.segment().setString(0, umem.stats().backend());
                            System.out.println(block.segment().getString(0));
                        }
                    }
                }
                """);
    }

    private static List<Path> libraryAnd(Path... more) {
        return Stream.concat(ClassPath.library().stream(), Stream.of(more)).toList();
    }

    @Test
    void onTheClassPath() {
        ChildJvm child = ChildJvm.of("app.Main").classPath(libraryAnd(application, plugin));

        assertThat(child.env("UMEM_OPTIONS", "backend=file").run()).isEqualTo(SERVED_BY_FILE);
    }

    @Test
    void onTheModulePath() {
        ChildJvm child = ChildJvm.of("app/app.Main").modulePath(libraryAnd(application, plugin));

        assertThat(child.env("UMEM_OPTIONS", "backend=file").run()).isEqualTo(SERVED_BY_FILE);
        for (String builtIn : List.of("sbrk", "mmap")) {
            assertThat(child.env("UMEM_OPTIONS", "backend=" + builtIn).run())
                    .isEqualTo(new ChildJvm.Result(0, builtIn + "\n", ""));
        }
    }

    @Test
    void aProviderThatComesFirstOnTheClassPathReplacesOursOfTheSameName() {
        Path classes = Examples.compile(
                directory.resolve("namesake"),
                Examples.block(PAGE, "java", "class FileProvider").replace("\"file\"", "\"SBRK\""));
        Examples.write(classes.resolve(SERVICES), Examples.block(PAGE, "text", "FileProvider"));
        List<Path> path = Stream.concat(Stream.of(classes), libraryAnd(application).stream())
                .toList();

        assertThat(ChildJvm.of("app.Main").classPath(path).run()).isEqualTo(new ChildJvm.Result(0, "SBRK\n", ""));
    }

    @Test
    void brokenProvidersDoNotStopTheOthers() {
        Path broken = directory.resolve("broken");
        Examples.write(broken.resolve(SERVICES), "gone.Provider\ncorrupt.Provider\njava.lang.String\n");
        Examples.write(broken.resolve("corrupt/Provider.class"), "not a class");

        ChildJvm.Result result = ChildJvm.of("app.Main")
                .classPath(libraryAnd(application, broken, plugin))
                .env("UMEM_OPTIONS", "backend=file")
                .run();

        assertThat(result.assertSuccess().out()).isEqualTo("file\n");
        assertThat(result.err().lines()).isNotEmpty().allMatch(line -> line.startsWith("umem: skipping a broken"));
        assertThat(result.err()).containsOnlyOnce("gone.Provider").contains("corrupt/Provider");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aContextLoadersProviderServesAndIsNotPinned() throws IOException {
        assertThat(Garbage.isCollected(useInThrowawayLoader())).isTrue();
        assertThat(Proc.maps()).noneMatch(mapping -> mapping.name().contains(".span"));
    }

    private static WeakReference<ClassLoader> useInThrowawayLoader() throws IOException {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        try (URLClassLoader loader =
                        new URLClassLoader(new URL[] {plugin.toUri().toURL()}, before);
                LogCapture log = LogCapture.start()) {
            thread.setContextClassLoader(loader);
            Umem.Builder builder = Umem.builder().ignoreEnvironment().options("backend=FILE,file_dir=" + directory);
            try (Umem umem = builder.build()) {
                long address = umem.alloc(100);
                assertThat(Proc.mappingAt(address).orElseThrow().name())
                        .startsWith(directory.toRealPath().toString());
                umem.free(address, 100);
            }
            assertThat(log.warnings()).isEmpty();
            return new WeakReference<>(loader);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    @Test
    void theRegionExampleRuns() {
        String out = Examples.program(directory.resolve("region"), Examples.block(PAGE, "java", "class InRegion"))
                .run()
                .assertSuccess()
                .out();

        assertThat(Long.parseLong(out.strip().replace("at offset ", ""))).isBetween(0L, 16L << 20);
    }
}
