package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.support.ChildJvm;
import java.lang.foreign.Arena;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A class whose initializer meets a full stack or Java heap stays broken for the life of the JVM. So none of ours may
 * first run inside an allocation or a free.
 */
class InitializersTest {
    private static final String STARTED = "the allocator has started";

    @ParameterizedTest
    @ValueSource(strings = {"", "default,quarantine=64k", "sample=1"})
    void allocationsAndFreesRunNone(String debug) {
        List<String> lines = ChildJvm.of(FirstCalls.class)
                .flags("-Xlog:class+init")
                .args(debug)
                .run()
                .assertSuccess()
                .out()
                .lines()
                .filter(line -> line.contains(STARTED) || isOurInitializer(line))
                .toList();

        assertThat(lines.getFirst()).as("the log shows initializers").doesNotContain(STARTED);
        assertThat(lines.stream().dropWhile(line -> !line.contains(STARTED))).hasSize(1);
    }

    private static boolean isOurInitializer(String line) {
        return line.contains("Initializing 'io/umem/") && !line.contains("(no method)") && line.contains("\"main\"");
    }

    static final class FirstCalls {
        public static void main(String[] args) {
            Umem umem = Umem.builder().ignoreEnvironment().debug(args[0]).build();
            Malloc malloc = Malloc.over(umem);
            System.out.println(STARTED);
            umem.free(umem.alloc(10), 10);
            umem.free(umem.zalloc(1 << 20), 1 << 20);
            umem.allocate(10).close();
            malloc.free(malloc.realloc(malloc.realloc(malloc.malloc(3), 1 << 20), 2 << 20));
            malloc.free(malloc.malloc(-1));
            try (Arena confined = umem.newConfinedArena();
                    Arena shared = umem.newSharedArena()) {
                confined.allocate(10);
                shared.allocate(10);
            }
            umem.newAutoArena().allocate(10);
            Runtime.getRuntime().halt(0);
        }

        private FirstCalls() {}
    }
}
