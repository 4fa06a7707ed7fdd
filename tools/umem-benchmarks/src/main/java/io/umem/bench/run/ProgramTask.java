package io.umem.bench.run;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A probe that passes its {@link Turn} on between spells of its work. */
public record ProgramTask(ProbeTask probe) implements Task {
    @Override
    public Map<String, Double> run(Effort effort) throws IOException, InterruptedException {
        return probe.run(effort);
    }

    @Override
    public Map<String, Double> run(Effort effort, Turns turns) throws IOException, InterruptedException {
        try (Turns.Line line = turns.open()) {
            List<String> flags = Stream.concat(probe.flags().stream(), Stream.of(line.flag()))
                    .toList();
            return new ProbeTask(probe.probe(), probe.arguments(), flags).run(effort);
        }
    }

    @Override
    public int gibibytes() {
        return 3;
    }
}
