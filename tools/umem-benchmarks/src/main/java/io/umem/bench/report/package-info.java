/**
 * Showing results. A suite fills a {@link io.umem.bench.report.Report} with tables, charts and verdicts on its targets,
 * which is printed as aligned text and written as Markdown and SVG. NaN stands for a figure that was not measured: it
 * shows as a dash, and a target that depends on it is neither met nor missed.
 */
package io.umem.bench.report;
