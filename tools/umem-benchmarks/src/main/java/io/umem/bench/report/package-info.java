/**
 * Showing results. A suite fills a {@link io.umem.bench.report.Report} with tables, a chart and a summary, which is
 * printed as aligned text and written as Markdown and SVG. NaN stands for a figure that was not measured: it shows as a
 * dash, and so does whatever is worked out from it.
 */
package io.umem.bench.report;
