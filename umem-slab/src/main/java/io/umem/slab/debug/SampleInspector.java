package io.umem.slab.debug;

import io.umem.HeapProfile;
import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.internal.profile.ExemptSite;
import io.umem.internal.profile.Profile;
import io.umem.slab.engine.Snapshots;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Scales the samples up to sites. A cache that has no sample keeps its exact figures, so that no leak is hidden. */
final class SampleInspector extends InspectorWrapper {
    private final Sampler sampler;

    SampleInspector(Inspector inner, Sampler sampler) {
        super(inner);
        this.sampler = sampler;
    }

    @Override
    public List<UmemException> verify() {
        return inner.verify();
    }

    @Override
    public Optional<BlockInfo> whatis(long address) {
        return inner.whatis(address).map(this::withSample);
    }

    @Override
    public List<LogEntry> log(Log log) {
        return inner.log(log);
    }

    @Override
    public HeapProfile profile() {
        return Profile.of("", outstanding(), true);
    }

    @Override
    long now() {
        return sampler.now();
    }

    @Override
    List<Site> refine(List<Site> coarse, long time) {
        Sites sites = new Sites();
        Set<String> sampled = new HashSet<>();
        Map<List<StackTraceElement>, List<StackTraceElement>> seen = new HashMap<>();
        sampler.samples.all().filter(sample -> sample.tick() > time).forEach(sample -> {
            List<StackTraceElement> stack = sample.where().decode(own -> seen.computeIfAbsent(own, _ -> own));
            sites.add(sample.cache(), stack, sample.size(), sample.blocks());
            sampled.add(sample.cache());
        });
        return sites.with(
                coarse.stream().filter(site -> site instanceof ExemptSite || !sampled.contains(site.cache())), true);
    }

    private BlockInfo withSample(BlockInfo block) {
        Sample sample = sampler.samples.at(block.address());
        return sample == null
                ? block
                : new Snapshots.BlockRow(
                        block.address(),
                        sample.size(),
                        block.cache(),
                        block.state(),
                        Optional.of(sample),
                        block.freedBy());
    }
}
