package io.umem.bench.run;

import io.umem.bench.probe.Probe;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A class of the probe package, run in a JVM of its own. */
public record ProbeTask(Class<?> probe, List<String> arguments, List<String> flags) implements Task {
    public ProbeTask(Class<?> probe, String... arguments) {
        this(probe, List.of(arguments), Child.HEAP_FLAGS);
    }

    @Override
    public Map<String, Double> run(Effort effort) throws IOException, InterruptedException {
        return runThenIdle(effort, () -> {});
    }

    @Override
    public Map<String, Double> runThenIdle(Effort effort, Runnable whenIdle) throws IOException, InterruptedException {
        List<String> all = new ArrayList<>(flags);
        all.add("-D" + Probe.WARMUP_MILLIS + "=" + effort.warmupMillis());
        all.add("-D" + Probe.MEASURE_MILLIS + "=" + (long) effort.iterations() * effort.iterationMillis());
        all.addAll(effort.jvmFlags());
        Map<String, Double> metrics = new LinkedHashMap<>();
        Child.metrics(Child.java(all, probe, arguments), whenIdle)
                .forEach((metric, figure) -> metrics.put(metric, figure.value()));
        return metrics;
    }
}
