package io.umem.bench.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a suite's jobs measured: one sample from each fork, for each row, column and metric. */
public final class Results {
    private record Key(String row, String column, String metric) {}

    private final List<Job> jobs;
    private final Map<Key, List<Double>> samples = new LinkedHashMap<>();

    /** The jobs give the order of the rows and columns. */
    public Results(List<Job> jobs) {
        this.jobs = jobs;
    }

    public void add(Job job, Map<String, Double> metrics) {
        metrics.forEach((metric, value) -> samples.computeIfAbsent(
                        new Key(job.row(), job.column(), metric), key -> new ArrayList<>())
                .add(value));
    }

    public List<String> rows() {
        return jobs.stream().map(Job::row).distinct().toList();
    }

    public List<String> columns() {
        return jobs.stream().map(Job::column).distinct().toList();
    }

    public Estimate get(String row, String column, String metric) {
        return Estimate.of(samples.getOrDefault(new Key(row, column, metric), List.of()));
    }

    /** Returns the median, or NaN if it was not measured, so that whatever is worked out from it is NaN too. */
    public double value(String row, String column, String metric) {
        return get(row, column, metric).value();
    }

    /** Returns the time as a table shows it. */
    public double time(String row, String column) {
        return get(row, column, Task.TIME).shown();
    }

    /** Returns the time of {@code column} over that of {@code base}. */
    public double ratio(String row, String column, String base) {
        return time(row, column) / time(row, base);
    }

    /** Returns every sample, as tab-separated text with a header. */
    public String toTsv() {
        StringBuilder text = new StringBuilder("row\tcolumn\tmetric\tfork\tvalue\n");
        samples.forEach((key, values) -> {
            for (int i = 0; i < values.size(); i++) {
                text.append("%s\t%s\t%s\t%s\t%s\n".formatted(key.row, key.column, key.metric, i + 1, values.get(i)));
            }
        });
        return text.toString();
    }
}
