package io.umem.tests.malloc;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each example on the malloc and Guice pages prints what its comments say, and no warning. */
class ManualTest {
    private static final Pattern PRINTED = Pattern.compile("(?m)IO\\.println\\(.*; // (.*)$");

    static Stream<String> examples() {
        return Stream.of("docs/malloc.md", "docs/guice.md").flatMap(page -> Examples.blocks(page, "java").stream());
    }

    @ParameterizedTest(name = "example {index}")
    @MethodSource("examples")
    void printsWhatItSays(String source, @TempDir Path directory) {
        List<String> promised =
                PRINTED.matcher(source).results().map(match -> match.group(1)).toList();

        ChildJvm.Result result = Examples.program(directory, source)
                .flags("-Dguice_custom_class_loading=CHILD")
                .run()
                .assertSuccess();

        assertThat(result.out().lines()).isNotEmpty().isEqualTo(promised);
        assertThat(result.err()).isEmpty();
    }
}
