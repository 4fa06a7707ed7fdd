package io.umem.vmem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Holds the manual's page to the example that is compiled here, and to what it prints. */
class VmemManualTest {
    private static final String MAIN = "static void main() {\n";

    @Test
    void thePageShowsTheExample() throws IOException {
        String source = read("src/test/java/io/umem/vmem/Example.java");
        String body = source.substring(source.indexOf(MAIN) + MAIN.length(), source.lastIndexOf("\n    }\n"));
        assertThat(read("../docs/vmem.md")).contains("```java\n" + body.stripIndent() + "\n```");
    }

    @Test
    void thePageShowsWhatTheExamplePrints() throws IOException {
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        PrintStream out = System.out;
        System.setOut(new PrintStream(printed, true, UTF_8));
        try {
            Example.main();
        } finally {
            System.setOut(out);
        }
        assertThat(read("../docs/vmem.md"))
                .contains("```text\n" + printed.toString(UTF_8).indent(0) + "```");
    }

    /** Reads a file with every line ending as a line feed. */
    private static String read(String path) throws IOException {
        return Files.readString(Path.of(path)).indent(0);
    }
}
