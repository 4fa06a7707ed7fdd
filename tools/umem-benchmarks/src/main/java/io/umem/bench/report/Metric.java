package io.umem.bench.report;

/** The key under which a task reports a figure, and the words that a reader sees for it. */
public record Metric(String key, String caption) {}
