package io.umem.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RunTest {
    private static final Effort BRIEF = new Effort(3, 1, 1, 1, List.of(), List.of(), false);

    @Test
    void forksAreInterleavedAndAFailureLeavesTheRestStanding() throws InterruptedException {
        List<String> order = new ArrayList<>();
        Function<String, Job> job = name -> new Job("pair", name, effort -> {
            order.add(name);
            if (name.equals("broken")) {
                throw new IOException("it crashed");
            }
            return Map.of(Task.TIME, (double) order.size());
        });
        ByteArrayOutputStream progress = new ByteArrayOutputStream();
        Schedule schedule = new Schedule(BRIEF, new PrintStream(progress, true, StandardCharsets.UTF_8));

        Results results =
                schedule.run("test", Stream.of("a", "broken", "b").map(job).toList(), Pace.FORKED);

        assertThat(order).containsExactly("a", "broken", "b", "b", "broken", "a", "a", "broken", "b");
        assertThat(results.get("pair", "a", Task.TIME)).isEqualTo(new Estimate(6, 1, 7));
        assertThat(results.time("pair", "broken")).isNaN();
        assertThat(schedule.failures()).isEqualTo(3);
        assertThat(progress.toString(StandardCharsets.UTF_8)).contains("FAILED: it crashed");
    }

    @ParameterizedTest
    @EnumSource
    void aPeerIsTheLibraryThatItClaimsToBeOrIsNamedWithItsPackage(CLibrary library) throws Exception {
        Peers peers = new Peers();

        Optional<String> obstacle = peers.obstacle(new Job("pair", "peer", Optional.of(library), effort -> Map.of()));

        if (obstacle.isPresent()) {
            assertThat(obstacle.get()).endsWith(library.debianPackage());
        } else {
            assertThat(peers.found()).singleElement().asString().endsWith("/" + library.file());
        }
    }

    @Test
    void theCDriverIsSkippedWithNoCompiler() throws InterruptedException {
        assertThat(new CDriverTask("pair", "/no/such/cc").obstacle())
                .get()
                .asString()
                .contains("no C compiler", "gcc");
    }

    @Test
    void theCDriverCompilesAndRuns() throws Exception {
        Job job = new Job("churn", Contender.MIMALLOC, new CDriverTask("churn"));
        Optional<String> obstacle = new Peers().obstacle(job);
        assumeTrue(obstacle.isEmpty(), obstacle.orElse(""));

        assertThat(job.task().run(BRIEF)).containsOnlyKeys(Task.TIME, Task.MEDIAN_TIME);
    }
}
