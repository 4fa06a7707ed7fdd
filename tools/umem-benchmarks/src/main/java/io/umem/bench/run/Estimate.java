package io.umem.bench.run;

import java.util.List;

/** The median of some samples, and their range. All three are NaN for what was not measured. */
public record Estimate(double value, double low, double high) {
    public static final Estimate NONE = new Estimate(Double.NaN, Double.NaN, Double.NaN);

    public static Estimate of(List<Double> samples) {
        if (samples.isEmpty()) {
            return NONE;
        }
        double[] sorted = samples.stream().mapToDouble(x -> x).sorted().toArray();
        int last = sorted.length - 1;
        return new Estimate((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
    }

    /** Returns how many decimals show a number to about three significant digits. */
    public static int decimals(double number) {
        double size = Math.abs(number);
        return size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3;
    }

    /** Returns the value as a table shows it, so that a reader who divides two figures gets the ratio beside them. */
    public double shown() {
        double scale = Math.pow(10, decimals(value));
        return Math.floor(value * scale + 0.5) / scale;
    }

    public boolean measured() {
        return !Double.isNaN(value);
    }
}
