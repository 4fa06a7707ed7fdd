package io.umem.tests.malloc;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModulePathTest {
    private static final String PROGRAM = """
        package app;

        import com.google.inject.Guice;
        import io.umem.guice.UmemModule;
        import io.umem.malloc.Malloc;
        import java.lang.foreign.Arena;

        public class App {
            public static void main(String[] args) {
                try (UmemModule umem = new UmemModule().cache("node", 64)) {
                    Malloc c = Guice.createInjector(umem).getInstance(Malloc.class);
                    IO.println(c.functionPointers(Arena.global()).free().address() != 0);
                    IO.println(c.getClass().getModule() + ", " + umem.getClass().getModule());
                }
            }
        }
        """;

    @Test
    void guiceAndFunctionPointersNeedNoFurtherFlagAndCauseNoWarning(@TempDir Path directory) {
        List<Path> modules = new ArrayList<>(ClassPath.library());
        modules.addAll(
                ClassPath.of("umem-guice", "guice", "guava", "failureaccess", "jakarta.inject-api", "aopalliance"));
        modules.add(Examples.jar(Examples.compile(directory, PROGRAM), "app.jar"));

        ChildJvm.Result result = ChildJvm.of("app/app.App")
                .modulePath(modules)
                .flags("--add-modules=io.umem.guice")
                .run()
                .assertSuccess();

        assertThat(result.out().lines()).containsExactly("true", "module io.umem.malloc, module io.umem.guice");
        assertThat(result.err()).isEmpty();
    }
}
