package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The extremes that summaries give. */
final class Extremes {
    private Extremes() {}

    /** Returns the lowest figure, or NaN if any was not measured. */
    static double lowest(List<String> names, ToDoubleFunction<String> figure) {
        return names.stream().mapToDouble(figure).min().orElseThrow();
    }

    /** Returns the highest figure, or NaN if any was not measured. */
    static double highest(List<String> names, ToDoubleFunction<String> figure) {
        return names.stream().mapToDouble(figure).max().orElseThrow();
    }

    /** Returns the lowest figure among the C peers that were measured, or NaN if none was. */
    static double bestCPeer(Results results, String row, String metric) {
        return Contender.cPeers().stream()
                .mapToDouble(peer -> results.value(row, peer.label(), metric))
                .filter(value -> !Double.isNaN(value))
                .min()
                .orElse(Double.NaN);
    }

    /** Warns when the best C peer was chosen from only some of them. */
    static void noteAbsentPeers(Results results, Report report, String metric) {
        List<String> absent = Contender.cPeers().stream()
                .map(Contender::label)
                .filter(peer -> !results.rows().stream()
                        .allMatch(row -> results.get(row, peer, metric).measured()))
                .toList();
        if (!absent.isEmpty() && absent.size() < Contender.cPeers().size()) {
            report.note("The best C peer was chosen without " + String.join(", ", absent) + ".");
        }
    }
}
