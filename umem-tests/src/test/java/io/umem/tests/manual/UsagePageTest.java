package io.umem.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class UsagePageTest {
    private static final Pattern PRINTS = Pattern.compile("(?m)IO\\.println\\(.*\\); // (.+)$");

    static List<String> examples() {
        return Examples.blocks("docs/usage.md", "java");
    }

    @ParameterizedTest(name = "example {index}")
    @MethodSource("examples")
    void printsWhatItsCommentsSay(String source, @TempDir Path directory) {
        List<String> promised =
                PRINTS.matcher(source).results().map(match -> match.group(1)).toList();
        assertThat(Examples.program(directory, source)
                        .run()
                        .assertSuccess()
                        .out()
                        .lines())
                .isNotEmpty()
                .containsExactlyElementsOf(promised);
    }
}
