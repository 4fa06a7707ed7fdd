package io.umem.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The programs on the integrations page run, with the flags that the page gives and no warning. */
class IntegrationExamplesTest {
    private static final String PAGE = "docs/integrations.md";

    @TempDir
    private Path directory;

    @Test
    void netty() {
        assertPrints(example("class EchoServer"), "ping");
    }

    @Test
    void arrow() {
        assertPrints(example("class Squares").flags(arrowFlags("ALL-UNNAMED")), "[0, 1, 4, 9]");
    }

    @Test
    void arrowOnTheModulePath() {
        List<Path> modules = new ArrayList<>(ClassPath.library());
        modules.addAll(ClassPath.of("umem-arrow", "arrow-memory-core", "arrow-memory-unsafe"));
        assertPrints(
                onModulePath(modules, "io.umem.arrow", """
                try (var allocator = io.umem.arrow.UmemArrow.rootAllocator(io.umem.Umem.global());
                        var buffer = allocator.buffer(8)) {
                    buffer.setLong(0, 42);
                    System.out.println(buffer.nioBuffer(0, 8).order(java.nio.ByteOrder.nativeOrder()).getLong());
                }""").flags(arrowFlags("org.apache.arrow.memory.core")), "42");
    }

    @Test
    void nettyOnTheModulePath() {
        List<Path> modules = new ArrayList<>(ClassPath.library());
        modules.addAll(ClassPath.of("umem-netty", "netty-buffer", "netty-common"));
        assertPrints(onModulePath(modules, "io.umem.netty", """
                var buffer = new io.umem.netty.UmemByteBufAllocator(io.umem.Umem.global()).buffer();
                System.out.println(buffer.writeLong(42).readLong() + " " + buffer.isDirect() + " " + buffer.release());
                """), "42 true true");
    }

    /** This is why umem-arrow depends on arrow-memory-unsafe. */
    @Test
    void arrowDoesNotStartWithoutAManagerOfItsOwn() {
        ChildJvm.Result result =
                example("class Squares").without("arrow-memory-unsafe").run().assertExitCode(1);
        assertThat(result.err()).contains("No DefaultAllocationManager found");
    }

    private ChildJvm example(String name) {
        return Examples.program(directory, Examples.block(PAGE, "java", name));
    }

    private ChildJvm onModulePath(List<Path> modules, String required, String statements) {
        Path classes = directory.resolve("classes");
        Path descriptor =
                Examples.write(directory.resolve("module-info.java"), "module app { requires " + required + "; }");
        Path main = Examples.write(
                directory.resolve("app/Main.java"),
                "package app; public class Main { public static void main(String[] args) {" + statements + "} }");
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                "-proc:none",
                                "-d",
                                classes.toString(),
                                "-p",
                                ClassPath.join(modules),
                                descriptor.toString(),
                                main.toString()))
                .isZero();
        return ChildJvm.of("app/app.Main").modulePath(modules).modulePath(List.of(classes));
    }

    private static String[] arrowFlags(String module) {
        return Examples.block(PAGE, "text", "--add-opens")
                .replace("ALL-UNNAMED", module)
                .strip()
                .split("\\s+");
    }

    /** Netty and Arrow log through SLF4J themselves, which says so when it has no binding. */
    private static void assertPrints(ChildJvm program, String line) {
        ChildJvm.Result result =
                program.flags("-Dslf4j.internal.verbosity=ERROR").run().assertSuccess();
        assertThat(result.out().lines()).containsExactly(line);
        assertThat(result.err()).isEmpty();
    }
}
