package io.umem.bench.report;

import io.umem.bench.run.Estimate;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What one suite has to show. */
public final class Report {
    private final String suite;
    private final String description;
    private final List<ResultTable> tables = new ArrayList<>();
    private final List<List<String>> summary = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private @Nullable Chart chart;

    public Report(String suite, String description) {
        this.suite = suite;
        this.description = description;
    }

    public void table(ResultTable table) {
        if (!table.isEmpty()) {
            tables.add(table);
        }
    }

    /** Sets the suite's one chart. */
    public void chart(Chart chart) {
        this.chart = chart.isEmpty() ? null : chart;
    }

    /** Adds a table and a chart of several metrics of one row's jobs. */
    public void metrics(String title, Results results, String row, List<Metric> metrics) {
        List<String> captions = metrics.stream().map(Metric::caption).toList();
        BiFunction<String, String, Estimate> figures = (caption, column) ->
                results.get(row, column, metrics.get(captions.indexOf(caption)).key());
        table(ResultTable.of(title, captions, results.columns(), figures.andThen(Figures::estimate)));
        chart(new Chart(title, captions, results.columns(), figures));
    }

    /** Adds a table and a chart of every job's time. */
    public void times(Results results) {
        String title = "Nanoseconds an operation (lower is better)";
        table(ResultTable.of(title, results, Task.TIME));
        chart(Chart.of(title, results, Task.TIME));
    }

    /** Adds a table of every job's garbage. */
    public void garbage(Results results) {
        table(ResultTable.of("Bytes of garbage an operation", results.rows(), results.columns(), (row, column) -> {
            double bytes = results.value(row, column, Task.GARBAGE);
            return Double.isNaN(bytes) ? Figures.NONE : Figures.fixed(bytes, 1);
        }));
    }

    /** Adds a line to the summary, if its figure was measured. */
    public void summary(String subject, double value) {
        if (!Double.isNaN(value)) {
            summary.add(List.of(subject, Figures.number(value)));
        }
    }

    public void note(String note) {
        notes.add(note);
    }

    public String toText() {
        StringBuilder text = new StringBuilder("== " + suite + " ==\n" + description.strip() + "\n");
        allTables().forEach(table -> text.append('\n').append(table.toText()));
        notes.forEach(note -> text.append('\n').append(note).append('\n'));
        return text.toString();
    }

    /** Writes the suite's Markdown page and its chart. {@code setting} says where and how it was measured. */
    public void write(Path folder, List<String> setting) throws IOException {
        if (chart != null) {
            Files.writeString(folder.resolve(suite + ".svg"), chart.toSvg());
        }
        Files.writeString(folder.resolve(suite + ".md"), toMarkdown(allTables()) + "\n" + bullets(setting));
    }

    /** Writes {@code tables.md}, which has the chart and the first table of each report. */
    public static void writeDigest(Path folder, List<Report> reports, List<String> setting) throws IOException {
        StringBuilder page = new StringBuilder(bullets(setting));
        for (Report report : reports) {
            page.append('\n')
                    .append(report.toMarkdown(report.tables.stream().limit(1).toList()));
        }
        Files.writeString(folder.resolve("tables.md"), page);
    }

    private String toMarkdown(List<ResultTable> shown) {
        List<String> parts = new ArrayList<>(List.of("## " + suite + "\n", description.strip() + "\n"));
        if (chart != null) {
            parts.add("![" + chart.title() + "](" + suite + ".svg)\n");
        }
        shown.forEach(table -> parts.add(table.toMarkdown()));
        notes.forEach(note -> parts.add(note + "\n"));
        return String.join("\n", parts);
    }

    private static String bullets(List<String> lines) {
        return lines.stream().map(line -> "- " + line + "\n").collect(Collectors.joining());
    }

    private List<ResultTable> allTables() {
        List<ResultTable> all = new ArrayList<>(tables);
        if (!summary.isEmpty()) {
            List<List<String>> lines = new ArrayList<>(summary);
            lines.addFirst(List.of("", "measured"));
            all.add(new ResultTable("Summary", lines));
        }
        return all;
    }
}
