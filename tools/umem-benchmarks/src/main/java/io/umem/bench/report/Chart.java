package io.umem.bench.report;

import io.umem.bench.run.Estimate;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Bars with the range of the forks, in a panel for each row. Each panel has its own linear scale from zero. The picture
 * has an opaque background, light or dark as the reader prefers, so it is legible on any page.
 */
public record Chart(
        String title, List<String> rows, List<String> columns, BiFunction<String, String, Estimate> figures) {
    private static final int PANELS_ACROSS = 3;
    private static final int MARGIN = 16;
    private static final int HEADING = 44;
    private static final int PANEL_WIDTH = 310;
    private static final int LABEL_WIDTH = 104;
    private static final int BAR_WIDTH = 136;
    private static final int LINE = 18;

    /** A bar is cut off at this multiple of the median one, which it would otherwise squash. */
    private static final int CUT_OFF = 5;

    private static final String STYLE = """
            <style>
            svg { --page: #fff; --ink: #1f2328; --ours: #0969da; --theirs: #afb8c1 }
            @media (prefers-color-scheme: dark) { svg { --page: #0d1117; --ink: #e6edf3; --ours: #4493f8; --theirs: #59636e } }
            text { font: 12px system-ui, sans-serif; fill: #1f2328; fill: var(--ink) }
            .title { font-size: 15px; font-weight: 600 } .row { font-weight: 600 }
            .page { fill: #fff; fill: var(--page) } .range { stroke: #1f2328; stroke: var(--ink) }
            .ours { fill: #0969da; fill: var(--ours) } .theirs { fill: #afb8c1; fill: var(--theirs) }
            </style>
            """;

    /** Charts one metric of every job. */
    public static Chart of(String title, Results results, String metric) {
        return new Chart(title, results.rows(), results.columns(), (row, column) -> results.get(row, column, metric));
    }

    boolean isEmpty() {
        return rows.stream().allMatch(row -> barsOf(row).isEmpty());
    }

    String toSvg() {
        List<String> panels =
                rows.stream().filter(row -> !barsOf(row).isEmpty()).toList();
        StringBuilder body = new StringBuilder(text(MARGIN, MARGIN + 12, "class='title'", title));
        int top = HEADING;
        int bottom = top;
        for (int i = 0; i < panels.size(); i++) {
            top = i % PANELS_ACROSS == 0 ? bottom : top;
            body.append(panel(panels.get(i), MARGIN + i % PANELS_ACROSS * PANEL_WIDTH, top));
            bottom = Math.max(bottom, top + (barsOf(panels.get(i)).size() + 2) * LINE);
        }
        int width = 2 * MARGIN + Math.clamp(panels.size(), 2, PANELS_ACROSS) * PANEL_WIDTH;
        return """
                <svg xmlns='http://www.w3.org/2000/svg' width='%1$s' height='%2$s' viewBox='0 0 %1$s %2$s' role='img'>
                <title>%3$s</title>
                %4$s<rect class='page' width='%1$s' height='%2$s' rx='6'/>
                %5$s</svg>
                """.formatted(width, bottom, escape(title), STYLE, body);
    }

    private List<String> barsOf(String row) {
        return columns.stream()
                .filter(column -> figures.apply(row, column).measured())
                .toList();
    }

    private String panel(String row, int left, int top) {
        List<String> bars = barsOf(row);
        List<Estimate> estimates =
                bars.stream().map(column -> figures.apply(row, column)).toList();
        double median =
                Estimate.of(estimates.stream().map(Estimate::value).toList()).value();
        double longest = estimates.stream().mapToDouble(Estimate::high).max().orElseThrow();
        double scale = median > 0 ? Math.min(longest, CUT_OFF * median) : longest;
        StringBuilder svg = new StringBuilder(text(left, top + 12, "class='row'", row));
        for (int i = 0; i < bars.size(); i++) {
            svg.append(bar(bars.get(i), estimates.get(i), scale, left + LABEL_WIDTH, top + (i + 1) * LINE));
        }
        return svg.toString();
    }

    private static String bar(String name, Estimate estimate, double scale, int x, int y) {
        long length = pixels(estimate.value(), scale);
        long high = pixels(estimate.high(), scale);
        StringBuilder svg = new StringBuilder(text(x - 6, y + 11, "text-anchor='end'", name));
        svg.append("<rect class='%s' x='%s' y='%s' width='%s' height='13'/>\n"
                .formatted(name.startsWith("umem") ? "ours" : "theirs", x, y, Math.max(1, length)));
        if (estimate.value() > scale) {
            svg.append("<path class='page' d='M%s %sh4l-6 15h-4z'/>\n".formatted(x + length - 12, y - 1));
        } else if (estimate.high() > estimate.low()) {
            long low = pixels(estimate.low(), scale);
            svg.append("<path class='range' d='M%s %sv7m0 -3.5h%sm0 -3.5v7'/>\n".formatted(x + low, y + 3, high - low));
        }
        return svg + text(x + high + 5, y + 11, "class='value'", Figures.number(estimate.value()));
    }

    private static long pixels(double value, double scale) {
        return scale > 0 ? Math.round(Math.clamp(value / scale, 0, 1) * BAR_WIDTH) : 0;
    }

    private static String text(long x, long y, String attributes, String words) {
        return "<text x='%s' y='%s' %s>%s</text>\n".formatted(x, y, attributes, escape(words));
    }

    private static String escape(String words) {
        return words.replace("&", "&amp;").replace("<", "&lt;");
    }
}
