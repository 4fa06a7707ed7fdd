package io.umem.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every Java example on every page compiles, and prints what its comments say and no warning, unless another test runs it. */
class ExamplesTest {
    private static final Pattern PRINTS = Pattern.compile("(?m)\\.println\\(.*\\); // (.+)$");

    /** The examples that need flags, libraries or a build of their own, each named by text that only it holds. */
    private static final Map<String, List<String>> RUN_ELSEWHERE = Map.of(
            // PluginTest
            "docs/backends.md", List.of("class InRegion", "class FileProvider", "module com.example.umem"),
            // DebuggingPageTest
            "docs/debugging.md", List.of("class Greeting", "class Twice", "class Requests"),
            // IntegrationExamplesTest
            "docs/integrations.md", List.of("class EchoServer", "class Squares"),
            // PackagingTest
            "docs/deploying.md", List.of("module app"),
            "docs/junit.md", List.of("class BufferTest"),
            "docs/lwjgl.md", List.of("class Pixels"),
            "docs/micrometer.md", List.of("class Metrics"),
            // VmemManualTest
            "docs/vmem.md", List.of("Vmem.builder(\"ids\")"));

    static Stream<Named<String>> examples() {
        return Examples.pages().stream().flatMap(page -> {
            List<String> others = RUN_ELSEWHERE.getOrDefault(page, List.of()).stream()
                    .map(text -> Examples.block(page, "java", text))
                    .toList();
            return Examples.blocks(page, "java").stream()
                    .filter(source -> !others.contains(source))
                    .map(source -> named(page, source));
        });
    }

    @ParameterizedTest
    @MethodSource("examples")
    void printsWhatItsCommentsSay(String source, @TempDir Path directory) {
        List<String> promised =
                PRINTS.matcher(source).results().map(match -> match.group(1)).toList();

        ChildJvm.Result result = Examples.program(directory, source)
                .flags("-Dguice_custom_class_loading=CHILD")
                .run()
                .assertSuccess();

        assertThat(result.out().lines()).isNotEmpty().containsExactlyElementsOf(promised);
        assertThat(result.err()).isEmpty();
    }
}
