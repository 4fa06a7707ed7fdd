package io.umem.bench.report;

import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A titled table whose first line is its header, and whose first column names the rows. */
public record ResultTable(String title, List<List<String>> lines) {
    /** Lays out a grid, without the rows and columns in which nothing was measured. */
    public static ResultTable of(
            String title, List<String> rows, List<String> columns, BiFunction<String, String, String> cell) {
        List<String> filled = columns.stream()
                .filter(column ->
                        rows.stream().anyMatch(row -> !cell.apply(row, column).equals(Figures.NONE)))
                .toList();
        List<List<String>> lines = new ArrayList<>();
        lines.add(line("", filled));
        for (String row : rows) {
            List<String> cells =
                    filled.stream().map(column -> cell.apply(row, column)).toList();
            if (!cells.stream().allMatch(Figures.NONE::equals)) {
                lines.add(line(row, cells));
            }
        }
        return new ResultTable(title, lines);
    }

    /** Lays out one metric of every job. */
    public static ResultTable of(String title, Results results, String metric) {
        return of(
                title,
                results.rows(),
                results.columns(),
                (row, column) -> Figures.estimate(results.get(row, column, metric)));
    }

    private static List<String> line(String name, List<String> cells) {
        return Stream.concat(Stream.of(name), cells.stream()).toList();
    }

    boolean isEmpty() {
        return lines.size() == 1;
    }

    String toText() {
        int[] widths = IntStream.range(0, lines.getFirst().size())
                .map(i -> lines.stream()
                        .mapToInt(line -> line.get(i).length())
                        .max()
                        .orElseThrow())
                .toArray();
        StringBuilder text = new StringBuilder(title).append('\n');
        for (List<String> line : lines) {
            for (int i = 0; i < widths.length; i++) {
                String padding = " ".repeat(widths[i] - line.get(i).length());
                text.append("  ").append(i == 0 ? line.get(i) + padding : padding + line.get(i));
            }
            text.append('\n');
        }
        return text.toString();
    }

    String toMarkdown() {
        List<String> text = new ArrayList<>();
        for (List<String> line : lines) {
            text.add(line.stream()
                    .map(cell -> cell.replace("|", "\\|").replace("+/-", "±"))
                    .collect(Collectors.joining(" | ", "| ", " |\n")));
        }
        text.add(1, "| --- |" + " ---: |".repeat(lines.getFirst().size() - 1) + "\n");
        return title + "\n\n" + String.join("", text);
    }
}
