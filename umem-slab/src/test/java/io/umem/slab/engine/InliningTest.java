package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@link Misses} rests on the JIT's refusal to inline a long method, which the JDK does not promise. */
class InliningTest {
    @Test
    void missesStayOutOfTheHitPathEvenIfEveryCallIsOne() {
        List<String> log = ChildJvm.of(OnlyMisses.class)
                .flags(
                        "-Xbatch",
                        "-XX:-TieredCompilation",
                        "-XX:CompileCommand=compileonly,io.umem.slab.engine.*::*",
                        "-XX:+UnlockDiagnosticVMOptions",
                        "-XX:+PrintInlining")
                .run()
                .assertSuccess()
                .out()
                .lines()
                .toList();

        for (String method : List.of("alloc", "free")) {
            assertThat(log)
                    .filteredOn(line -> line.matches(" *@ \\d+ +io.umem.slab.engine.Misses::" + method + " .*"))
                    .anyMatch(line -> line.contains("hot method too big"))
                    .allMatch(line -> line.contains("failed to inline"));
        }
    }

    static final class OnlyMisses {
        public static void main(String[] args) {
            try (Umem umem = Umem.builder().options("jmx=off").build()) {
                for (int i = 0; i < 20_000; i++) {
                    umem.free(umem.alloc(200_000), 200_000);
                }
            }
        }
    }
}
