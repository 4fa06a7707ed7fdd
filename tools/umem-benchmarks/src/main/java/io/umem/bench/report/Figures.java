package io.umem.bench.report;

import static io.umem.bench.run.Estimate.decimals;

import io.umem.bench.run.Estimate;
import java.util.Locale;

/** Numbers as text. */
public final class Figures {
    static final String NONE = "-";

    private Figures() {}

    /** Shows about three significant digits, and never an exponent. */
    public static String number(double value) {
        if (Double.isNaN(value)) {
            return NONE;
        }
        return value == 0 ? "0" : fixed(value, decimals(value));
    }

    /**
     * Shows the median and, if the forks differ, half of their range. Where they differ by more than the figure itself, a
     * range says nothing, and a word stands for it.
     */
    public static String estimate(Estimate estimate) {
        double range = estimate.high() - estimate.low();
        String figure = number(estimate.shown());
        if (range > Math.abs(estimate.value())) {
            return figure + " (unsteady)";
        }
        return range > 0 ? figure + " +/-" + fixed(range / 2, decimals(estimate.shown())) : figure;
    }

    static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }
}
