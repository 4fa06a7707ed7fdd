package io.umem.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a user sees who has not given {@code --enable-native-access}. */
class NativeAccessTest {
    private static final String WAYS_IN = """
            package app;

            import io.umem.Umem;
            import io.umem.malloc.Malloc;
            import io.umem.spi.Backend;
            import java.lang.foreign.Arena;
            import java.util.List;

            public class WaysIn {
                public static void main(String[] args) {
                    for (Runnable way : List.<Runnable>of(
                            () -> Backend.of(Arena.global().allocate(1 << 20)),
                            () -> Umem.builder().options("backend=mmap").build().close(),
                            Umem::global,
                            Malloc::global)) {
                        try {
                            way.run();
                            System.out.println("started");
                        } catch (IllegalStateException e) {
                            System.out.println(e.getMessage());
                        }
                    }
                }
            }""";

    @TempDir
    private static Path directory;

    private static String path;

    @BeforeAll
    static void compile() {
        List<Path> entries = new ArrayList<>(ClassPath.library());
        entries.add(Examples.compile(directory, WAYS_IN, "module app { requires io.umem.malloc; }"));
        path = ClassPath.join(entries);
    }

    @Test
    void aDenialOnTheClassPathIsOneMessageThatNamesTheFlag() throws Exception {
        assertEachWayNames(
                "ALL-UNNAMED", Command.java(directory, "--illegal-native-access=deny", "-cp", path, "app.WaysIn"));
    }

    @Test
    void aDenialOnTheModulePathNamesTheModule() throws Exception {
        assertEachWayNames(
                "io.umem", Command.java(directory, "--illegal-native-access=deny", "-p", path, "-m", "app/app.WaysIn"));
    }

    @Test
    void aJvmThatOnlyWarnsIsNotRefused() throws Exception {
        assertThat(Command.java(directory, "--illegal-native-access=warn", "-cp", path, "app.WaysIn")
                        .lines())
                .filteredOn(line -> !line.isEmpty() && !line.startsWith("WARNING"))
                .isEqualTo(Collections.nCopies(4, "started"));
    }

    private static void assertEachWayNames(String module, String output) {
        assertThat(output.lines()).hasSize(4).allMatch(line -> line.endsWith("--enable-native-access=" + module));
    }
}
