package io.umem.bench.run;

import io.umem.bench.probe.Resident;
import io.umem.bench.probe.WarmPages;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;

/** A probe that watches its resident size, which may reach {@code gibibytes}. */
public record ResidentTask(ProbeTask probe, int gibibytes) implements Task {
    @Override
    public Map<String, Double> run(Effort effort) throws IOException, InterruptedException {
        return probe.run(effort);
    }

    /** Warms twice the memory first, since the host goes on taking pages back while the probe runs. */
    @Override
    public Map<String, Double> runThenIdle(Effort effort, Runnable whenIdle) throws IOException, InterruptedException {
        new ProbeTask(WarmPages.class, String.valueOf(2 * gibibytes)).run(effort);
        return probe.runThenIdle(effort, whenIdle);
    }

    @Override
    public Optional<String> obstacle() {
        return Files.exists(Resident.STATUS)
                ? Optional.empty()
                : Optional.of("RSS is read from Linux's " + Resident.STATUS);
    }
}
