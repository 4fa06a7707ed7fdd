package io.umem.bench.suite;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.run.Estimate;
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
    void speedIsJudgedAgainstTheBetterPeerOnEachWorkload() {
        Report report = report(speed, job -> switch (job.column() + " " + job.row()) {
            case "tcmalloc medium" -> 5;
            case "mimalloc3 large", "tcmalloc large" -> 10_240;
            case "glibc pair" -> 3;
            default -> job.column().equals("umem") ? 10 : 20;
        });

        // The nine ratios to mimalloc multiply to 2^18, and those to the better peer to 2^16.
        assertThat(report.toText())
                .containsPattern("(?m)^  pair .* 2.00 +2.00$")
                .containsPattern("(?m)^  medium .* 2.00 +0.50$")
                .containsPattern("(?m)^  geometric mean .* 4.00 +3.43$")
                .containsPattern("(?m)^  the same, less umem's best .* 2.00 +1.68$");
    }

    @Test
    void noMeanIsTakenOverPartOfTheWorkloads() {
        Report report = report(speed, job -> job.row().equals("batch") ? Double.NaN : 10);

        assertThat(report.toText()).contains("better / umem").doesNotContain("geometric mean");
    }

    @Test
    void thereIsNoBetterPeerWhenOneIsMissing() {
        Report report = report(speed, job -> job.column().equals("tcmalloc") ? Double.NaN : 10);

        assertThat(report.toText()).contains("mimalloc3 / umem").doesNotContain("better / umem");
    }

    @Test
    void aRangeNeverExceedsItsFigure() {
        assertThat(Figures.estimate(Estimate.of(List.of(480.0, 493.0, 520.0)))).isEqualTo("493 +/-20");
        assertThat(Figures.estimate(Estimate.of(List.of(480.0, 493.0, 1850.0)))).isEqualTo("493 (unsteady)");
    }

    @Test
    void noSuiteShowsAFigureWithNothingMeasured() {
        for (Suite suite : Suite.all(List.of())) {
            assertThat(report(suite, job -> Double.NaN).toText())
                    .isEqualTo(new Report(suite.name(), suite.description()).toText());
        }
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
