package io.umem.bench.report;

import java.util.List;
import java.util.Locale;

/** A target, and the figure that it is judged by. */
public record Verdict(String subject, double value, Bound bound, double limit) {
    /** How the figure must compare with the limit. */
    public enum Bound {
        AT_LEAST,
        AT_MOST,
        OVER,
        UNDER
    }

    public String outcome() {
        if (Double.isNaN(value)) {
            return "not measured";
        }
        boolean met = switch (bound) {
            case AT_LEAST -> value >= limit;
            case AT_MOST -> value <= limit;
            case OVER -> value > limit;
            case UNDER -> value < limit;
        };
        return met ? "met" : "MISSED";
    }

    List<String> cells() {
        String words = bound.name().toLowerCase(Locale.ROOT).replace('_', ' ');
        return List.of(subject, Figures.number(value), words + " " + Figures.number(limit), outcome());
    }
}
