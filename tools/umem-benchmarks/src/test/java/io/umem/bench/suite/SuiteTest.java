package io.umem.bench.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.umem.bench.report.Report;
import io.umem.bench.report.Verdict;
import io.umem.bench.run.Job;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SuiteTest {
    private final Suite speed = new SpeedSuite(List.of());

    @Test
    void speedIsJudgedAgainstTheBestPeerOnEachWorkload() {
        // Each C peer is far behind umem but for tcmalloc on medium, and mimalloc on large.
        Report report = report(speed, job -> switch (job.column() + " " + job.row()) {
            case "tcmalloc medium" -> 7;
            case "mimalloc large" -> 9;
            default -> job.column().equals("umem") ? 10 : 50;
        });

        assertThat(report.verdicts().getFirst().value())
                .isCloseTo(Math.pow(0.7 * 0.9 * Math.pow(5, 7), 1 / 9.0), within(1e-9));
        assertThat(report.verdicts().get(1).value()).isCloseTo(0.7, within(1e-9));
        assertThat(report.verdicts())
                .extracting(Verdict::outcome)
                .containsExactly("met", "MISSED", "met", "met", "MISSED", "met", "not measured");
    }

    @Test
    void aTargetIsNotJudgedOnPartOfItsWorkloads() {
        Report report = report(speed, job -> job.row().equals("batch") ? Double.NaN : 10);

        assertThat(report.verdicts()).extracting(Verdict::outcome).containsOnly("not measured");
    }

    @Test
    void aMissingPeerIsOwnedUpTo() {
        Report report = report(speed, job -> job.column().equals("tcmalloc") ? Double.NaN : 10);

        assertThat(report.toText()).contains("The best C peer was chosen without tcmalloc.");
    }

    @Test
    void noSuiteMeetsATargetWithNothingMeasured() {
        assertThat(Suite.all(List.of()))
                .flatExtracting(suite -> report(suite, job -> Double.NaN).verdicts())
                .extracting(Verdict::outcome)
                .containsOnly("not measured");
    }

    @Test
    void theChartIsWellFormedWhateverATraceIsCalled(@TempDir Path folder) throws Exception {
        Suite suite = new SpeedSuite(List.of(Path.of("a<b&c|d")));

        report(suite, job -> job.column().equals("bytebuffer") ? 12_345 : 10).write(folder, List.of("some machine"));

        String words = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(folder.resolve("speed.svg").toFile())
                .getDocumentElement()
                .getTextContent();
        assertThat(words).contains("trace:a<b&c|d", "12,345");
        assertThat(folder.resolve("speed.md"))
                .content(StandardCharsets.UTF_8)
                .contains("(speed.svg)", "| pair | 10.0 ±1.0 |", "c\\|d", "- some machine");
    }

    /** Reports on two forks of each job, a nanosecond either side of its time. NaN leaves a job out. */
    private static Report report(Suite suite, ToDoubleFunction<Job> times) {
        Results results = new Results(suite.jobs());
        for (Job job : suite.jobs()) {
            double time = times.applyAsDouble(job);
            if (!Double.isNaN(time)) {
                results.add(job, Map.of(Task.TIME, time - 1));
                results.add(job, Map.of(Task.TIME, time + 1));
            }
        }
        Report report = new Report(suite.name(), suite.description());
        suite.report(results, report);
        return report;
    }
}
