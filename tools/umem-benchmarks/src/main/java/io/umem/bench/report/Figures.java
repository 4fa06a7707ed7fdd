package io.umem.bench.report;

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

    /** Shows the median and, if the forks differ, half of their range. */
    public static String estimate(Estimate estimate) {
        double error = (estimate.high() - estimate.low()) / 2;
        return number(estimate.value()) + (error > 0 ? " +/-" + fixed(error, decimals(estimate.value())) : "");
    }

    static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    private static int decimals(double value) {
        double size = Math.abs(value);
        return size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3;
    }
}
