package io.umem.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.bench.run.Child;
import io.umem.bench.run.Job;
import io.umem.bench.suite.Suite;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    @TempDir
    Path folder;

    @Test
    void measuresInForksAndWritesTheResultsWithNoWarning() throws Exception {
        String arguments = "speed programs -a umem -w pair,zeroed --warmup 3 -i 1 --time 10 -o";
        List<String> words = new ArrayList<>(List.of(arguments.split(" ")));
        words.add(folder.toString());

        List<String> output = Child.output(Child.java(List.of(), BenchMain.class, words));

        assertThat(String.join("\n", output))
                .containsPattern("(?m)^  pair +[\\d.,]+$")
                .containsPattern("(?m)^  zeroed +[\\d.,]+$")
                .contains("Bytes of garbage")
                .doesNotContain("WARN", "SLF4J");
        assertThat(folder.toFile().list())
                .containsOnly(
                        "speed.md",
                        "speed.svg",
                        "speed.tsv",
                        "programs.md",
                        "programs.svg",
                        "programs.tsv",
                        "tables.md");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sped                | unknown suite 'sped'; choose from speed,
            -a umem,hoard       | unknown allocator 'hoard'; choose from umem,
            debug -w git        | unknown workload 'git'; choose from churn
            -a arena -w handoff | none of those allocators runs any of those workloads
            --forks 0           | --forks must be at least 1
            --minutes 0         | --minutes must be at least 1
            published -a arena  | unknown allocator 'arena'; choose from umem,
            --fast              | Unknown option
            """)
    void badUsageGetsOneLine(String arguments, String complaint) throws InterruptedException {
        assertThat(run(arguments.split(" "))).isEqualTo(2);
        assertThat(err.toString(StandardCharsets.UTF_8))
                .startsWith("umem bench: " + complaint)
                .hasLineCount(1);
    }

    @Test
    void aMalformedTraceIsRefusedBeforeAnythingRuns() throws Exception {
        Path trace = Files.writeString(folder.resolve("my.trace"), "a 0 8\nf 1\n");

        assertThat(run("--trace", trace.toString())).isEqualTo(2);
        assertThat(err.toString(StandardCharsets.UTF_8).lines())
                .containsExactly("umem bench: " + trace + ": line 2: slot 1 is not live");
    }

    @Test
    void theManualsFiguresAreSixSuitesBesideTheLeadingPeers() {
        Arguments arguments = new Arguments();
        arguments.suites = List.of("published");

        Map<Suite, List<Job>> chosen = Selection.of(arguments);

        assertThat(chosen.keySet())
                .extracting(Suite::name)
                .containsExactly("speed", "programs", "applications", "virtual", "debug", "footprint");
        assertThat(chosen.values().iterator().next())
                .hasSize(9 * 3)
                .extracting(Job::column)
                .containsOnly("umem", "mimalloc3", "tcmalloc");
    }

    @ParameterizedTest
    @CsvSource({"crowded, cliffs", "loops, speed", "memory, footprint"})
    void aSuiteAnswersToItsOtherName(String word, String name) {
        Arguments arguments = new Arguments();
        arguments.suites = List.of(word);

        assertThat(Selection.of(arguments).keySet()).extracting(Suite::name).containsExactly(name);
    }

    @Test
    void helpAndListNameTheSuites() throws InterruptedException {
        assertThat(run("--help")).isZero();
        assertThat(run("--list")).isZero();
        assertThat(out.toString(StandardCharsets.UTF_8)).contains("Suites: speed, programs", "-w pair,batch,churn");
    }

    private int run(String... arguments) throws InterruptedException {
        return new Bench(
                        new PrintStream(out, true, StandardCharsets.UTF_8),
                        new PrintStream(err, true, StandardCharsets.UTF_8))
                .run(arguments);
    }
}
