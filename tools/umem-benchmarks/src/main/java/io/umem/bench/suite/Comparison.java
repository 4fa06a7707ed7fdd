package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Chart;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Times, and beside them umem's speed against mimalloc 3 and against the better of it and tcmalloc.
 *
 * @param judged the rows that the means are taken over, all or none
 */
record Comparison(Results results, List<String> judged) {
    private static final String MIMALLOC = Contender.MIMALLOC3.label();
    private static final String TCMALLOC = Contender.TCMALLOC.label();
    private static final String OVER_MIMALLOC = "mimalloc3 / umem";
    private static final String OVER_BETTER = "better / umem";
    private static final String MEAN = "geometric mean";
    private static final String TRIMMED_MEAN = "the same, less umem's best";

    void addTo(Report report) {
        List<String> rows = new ArrayList<>(results.rows());
        rows.addAll(List.of(MEAN, TRIMMED_MEAN));
        List<String> columns = Stream.concat(results.columns().stream(), Stream.of(OVER_MIMALLOC, OVER_BETTER))
                .toList();
        report.table(ResultTable.of(
                "Nanoseconds an operation. Above 1, umem is faster; \"better\" is the faster of mimalloc3 and tcmalloc.",
                rows,
                columns,
                this::cell));
        report.chart(Chart.of("Nanoseconds an operation (lower is better)", results, Task.TIME));
    }

    private String cell(String row, String column) {
        return switch (column) {
            case OVER_MIMALLOC -> Figures.number(ratio(row, each -> over(each, MIMALLOC)));
            case OVER_BETTER ->
                Figures.number(ratio(row, each -> Math.min(over(each, MIMALLOC), over(each, TCMALLOC))));
            default -> Figures.estimate(results.get(row, column, Task.TIME));
        };
    }

    private double over(String row, String peer) {
        return results.ratio(row, peer, Suite.UMEM);
    }

    private double ratio(String row, ToDoubleFunction<String> ratioOfRow) {
        if (!row.equals(MEAN) && !row.equals(TRIMMED_MEAN)) {
            return ratioOfRow.applyAsDouble(row);
        }
        double[] logs = judged.stream().mapToDouble(ratioOfRow).map(Math::log).toArray();
        double sum = Arrays.stream(logs).sum();
        return Math.exp(
                row.equals(MEAN)
                        ? sum / logs.length
                        : (sum - Arrays.stream(logs).max().orElseThrow()) / (logs.length - 1));
    }
}
