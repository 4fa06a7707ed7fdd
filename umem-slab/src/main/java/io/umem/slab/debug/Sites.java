package io.umem.slab.debug;

import io.umem.Inspector.Site;
import io.umem.slab.engine.Snapshots;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Adds blocks up by their cache and their stack. */
final class Sites {
    private final Map<Map.Entry<String, List<StackTraceElement>>, Sum> sums = new LinkedHashMap<>();

    private static final class Sum {
        double blocks;
        double bytes;
    }

    /** Counts a block of {@code size} bytes {@code times} over. */
    void add(String cache, List<StackTraceElement> stack, long size, double times) {
        Sum sum = sums.computeIfAbsent(Map.entry(cache, stack), _ -> new Sum());
        sum.blocks += times;
        sum.bytes += times * (double) size;
    }

    /** Returns these sites among {@code others}, most bytes first. */
    List<Site> with(Stream<Site> others, boolean estimated) {
        Stream<Site> own = sums.entrySet().stream()
                .map(entry -> new Snapshots.SiteRow(
                        entry.getKey().getKey(),
                        entry.getKey().getValue(),
                        Math.round(entry.getValue().blocks),
                        Math.round(entry.getValue().bytes),
                        estimated));
        return Stream.concat(own, others)
                .sorted(Comparator.comparingLong(Site::bytes).reversed())
                .toList();
    }
}
