package io.umem.internal.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.umem.HeapProfile;
import io.umem.Inspector.Site;
import io.umem.internal.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** Live blocks by stack, in one allocator or several. All text in it is {@link Text#printable}. */
public record Profile(List<Entry> entries) implements HeapProfile {
    /** The stack runs from the application's first frame outwards, and is never empty. */
    public record Entry(String allocator, String cache, List<Frame> stack, long blocks, long bytes) {}

    /** The line is 0 if it is not known. */
    public record Frame(String function, String file, int line) {}

    /** Makes the profile of one allocator, given whether its stacks come from samples. */
    public static Profile of(String allocator, List<? extends Site> sites, boolean sampled) {
        return new Profile(sites.stream()
                .filter(site -> counts(site, sampled))
                .map(site -> new Entry(
                        Text.printable(allocator),
                        Text.printable(site.cache()),
                        framesOf(site),
                        site.blocks(),
                        site.bytes()))
                .toList());
    }

    /**
     * Samples stand for all blocks that may be sampled, those of caches that happen to have no sample included. A list of
     * sites also gives the exact figures of such caches, so as to hide no leak, but in a sum they would count twice on
     * average.
     */
    public static boolean counts(Site site, boolean sampled) {
        return site.estimated() || !sampled || site instanceof ExemptSite;
    }

    public static Profile join(List<Profile> profiles) {
        return new Profile(
                profiles.stream().flatMap(profile -> profile.entries.stream()).toList());
    }

    @Override
    public void writePprof(OutputStream out) throws IOException {
        Pprof.write(this, out);
    }

    @Override
    public void writeCollapsed(OutputStream out) throws IOException {
        collapse(Entry::bytes, out);
    }

    @Override
    public void writeCollapsedBlocks(OutputStream out) throws IOException {
        collapse(Entry::blocks, out);
    }

    private void collapse(ToLongFunction<Entry> measure, OutputStream out) throws IOException {
        Map<String, Long> sums = new TreeMap<>();
        for (Entry entry : entries) {
            String stack = entry.stack.reversed().stream()
                    .map(frame -> frame.function.replace(";", "\\u003b"))
                    .collect(Collectors.joining(";"));
            sums.merge(stack, measure.applyAsLong(entry), Long::sum);
        }
        StringBuilder lines = new StringBuilder();
        sums.forEach((stack, sum) -> lines.append(stack).append(' ').append(sum).append('\n'));
        out.write(lines.toString().getBytes(UTF_8));
    }

    private static List<Frame> framesOf(Site site) {
        if (site.stack().isEmpty()) {
            return List.of(new Frame("[" + Text.printable(site.cache()) + "]", "", 0));
        }
        return Frames.fromApplication(site.stack()).stream()
                .map(frame -> new Frame(
                        Text.printable(frame.getClassName() + "." + frame.getMethodName()),
                        Text.printable(Objects.requireNonNullElse(frame.getFileName(), "")),
                        Math.max(0, frame.getLineNumber())))
                .toList();
    }
}
