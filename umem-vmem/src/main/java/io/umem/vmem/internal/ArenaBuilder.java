package io.umem.vmem.internal;

import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Collects an arena's settings, and checks them together because most depend on the quantum. */
public final class ArenaBuilder implements Vmem.Builder {
    private final String name;
    private final List<Vmem.Extent> spans = new ArrayList<>();
    private long quantum = 1;
    private Fit fit = Fit.INSTANT;
    private Vmem.@Nullable Source source;
    private long importSize;
    private long quantumCacheMax;

    public ArenaBuilder(String name) {
        this.name = Objects.requireNonNull(name, "name");
    }

    @Override
    public Vmem.Builder quantum(long quantum) {
        this.quantum = quantum;
        return this;
    }

    @Override
    public Vmem.Builder span(long base, long size) {
        spans.add(new Vmem.Extent(base, size, false));
        return this;
    }

    @Override
    public Vmem.Builder fit(Fit fit) {
        this.fit = Objects.requireNonNull(fit, "fit");
        return this;
    }

    @Override
    public Vmem.Builder source(Vmem.Source source) {
        this.source = Objects.requireNonNull(source, "source");
        return this;
    }

    @Override
    public Vmem.Builder source(Vmem source) {
        return source(new Importer.Parent(Objects.requireNonNull(source, "source")));
    }

    @Override
    public Vmem.Builder importSize(long size) {
        this.importSize = size;
        return this;
    }

    @Override
    public Vmem.Builder quantumCacheMax(long size) {
        this.quantumCacheMax = size;
        return this;
    }

    @Override
    public Vmem build() {
        Ranges.requirePowerOfTwo("the quantum", quantum);
        if (importSize < 0) {
            throw new IllegalArgumentException("importSize must not be negative: " + importSize);
        }
        Importer importer = source == null ? null : new Importer(source, quantum, importSize);
        Vmem arena = new VmemArena(name, quantum, fit, importer, new QuantumCaches(quantum, quantumCacheMax));
        spans.forEach(span -> arena.add(span.address(), span.size()));
        return arena;
    }
}
