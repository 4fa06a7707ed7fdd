package io.umem.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Named.named;

import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every snippet in the libraries' Javadoc compiles. */
class SnippetsTest {
    /** A snippet is the body of a method. This class declares all that a snippet leaves to the reader's own program. */
    private static final String SURROUNDINGS = """
            import static org.junit.jupiter.api.Assertions.*;

            import module java.base;
            import com.google.inject.*;
            import io.micrometer.core.instrument.MeterRegistry;
            import io.netty.bootstrap.ServerBootstrap;
            import io.netty.channel.ChannelOption;
            import io.umem.*;
            import io.umem.arrow.*;
            import io.umem.guice.*;
            import io.umem.junit.*;
            import io.umem.malloc.*;
            import io.umem.micrometer.*;
            import io.umem.netty.*;
            import io.umem.spi.*;
            import io.umem.vmem.*;
            import org.apache.arrow.memory.BufferAllocator;
            import org.apache.arrow.vector.IntVector;
            import org.junit.jupiter.api.Test;
            import org.junit.jupiter.api.extension.ExtendWith;

            abstract class Snippet extends AbstractModule {
                Umem umem;
                Vmem file;
                ServerBootstrap bootstrap;
                MeterRegistry registry;

                interface App extends Runnable {}
                interface PinnedMemoryProvider extends BackendProvider {}
                class AppModule extends AbstractModule {}
                record Parser(Umem umem) {
                    void parse(String text) {}
                }

                abstract void codeUnderTest();

                void run() throws Exception {
                    SNIPPET
                }
            }
            """;

    @TempDir
    Path directory;

    static Stream<Named<String>> snippets() {
        return Examples.librarySources().stream()
                .flatMap(file -> Examples.snippets(file).stream().map(snippet -> named(file, snippet)));
    }

    @ParameterizedTest
    @MethodSource("snippets")
    void compiles(String snippet) {
        assertThat(snippet).isNotBlank();
        assertThat(Examples.compile(directory, SURROUNDINGS.replace("SNIPPET", snippet))
                        .resolve("Snippet.class"))
                .exists();
    }

    @Test
    void aSnippetIsTakenWholeAndAMistakeAtItsEndIsCaught() {
        String snippet = Examples.snippets("umem-api/src/main/java/io/umem/Umem.java")
                .getFirst()
                .replace("umem.free(", "umem.release(");

        assertThatExceptionOfType(AssertionError.class)
                .isThrownBy(() -> compiles(snippet))
                .withMessageContaining("method release(long,int)");
    }
}
