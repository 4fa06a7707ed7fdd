package io.umem.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Examples;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's programs print what it says they do. */
class DebuggingPageTest {
    private static final String PAGE = "docs/debugging.md";

    @TempDir
    Path directory;

    @Test
    void theOverrunIsNamed() {
        assertFailsAsShown("class Greeting", "REDZONE at");
    }

    @Test
    void theDoubleFreeIsNamed() {
        assertFailsAsShown("class Twice", "DOUBLE_FREE at");
    }

    @Test
    void theLeakIsFound() {
        assertThat(run("class Requests", "audit").assertSuccess().out().lines())
                .containsExactlyElementsOf(
                        Examples.block(PAGE, "text", "Requests.main").lines().toList());
    }

    @Test
    void theLeakIsListedAtExit() {
        assertThat(run("class Requests", "leaks").assertSuccess().err())
                .startsWith(Examples.block(PAGE, "text", "at exit"));
    }

    private void assertFailsAsShown(String program, String error) {
        ChildJvm.Result result = run(program, "audit").assertExitCode(1);
        assertThat(steady(result.err()).lines())
                .containsSubsequence(
                        steady(Examples.block(PAGE, "text", error)).lines().toList());
    }

    private ChildJvm.Result run(String program, String debug) {
        return Examples.program(directory, Examples.block(PAGE, "java", program))
                .env("UMEM_DEBUG", debug)
                .run();
    }

    /** Leaves out what differs from run to run, and the indentation. */
    private static String steady(String output) {
        return output.replaceAll("0x\\p{XDigit}+|#\\d+ at \\S+|(?m)^\\h+", "");
    }
}
