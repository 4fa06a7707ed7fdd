package io.umem.slab.report;

import static io.umem.internal.Text.bytes;
import static io.umem.internal.Text.count;

import io.umem.internal.Text;
import io.umem.internal.profile.Frames;
import io.umem.internal.profile.Profile;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * A profile as boxes, each as wide as its bytes. The top row holds the methods that allocated, and callers lie beneath them.
 * Stacks are cut short at their outer end, so drawn from that end they would not line up.
 */
final class FlameGraph {
    private static final int ROWS = 64;

    /** A box with a smaller share of the width could not be seen. */
    private static final double NARROWEST = 0.002;

    private final Box all = new Box("");

    private static final class Box {
        final String function;
        final Map<String, Box> callers = new TreeMap<>();
        long blocks;
        long bytes;

        Box(String function) {
            this.function = function;
        }
    }

    FlameGraph(Profile profile) {
        for (Profile.Entry entry : profile.entries()) {
            all.bytes += entry.bytes();
            Box box = all;
            for (Profile.Frame frame : entry.stack().stream().limit(ROWS).toList()) {
                box = box.callers.computeIfAbsent(frame.function(), Box::new);
                box.blocks += entry.blocks();
                box.bytes += entry.bytes();
            }
        }
    }

    void addTo(Html page) {
        page.add("<div class='flame'>");
        addCallers(page, all);
        page.add("</div>");
    }

    private void addCallers(Html page, Box callee) {
        callee.callers.values().stream()
                .filter(box -> box.bytes > 0 && box.bytes >= NARROWEST * (double) all.bytes)
                .sorted(Comparator.comparingLong(box -> -box.bytes))
                .forEach(box -> {
                    boolean own = !box.function.startsWith("[") && Frames.isApplication(box.function);
                    page.add(
                            "<div style='width:%s'><b class='%s' title='%s: %s in %s, %s'>%s</b>",
                            String.format(Locale.ROOT, "%.3f%%", Math.floor(1e5 * box.bytes / callee.bytes) / 1e3),
                            own ? "own" : "other",
                            box.function,
                            bytes(box.bytes),
                            count(box.blocks, "block"),
                            Text.percent(box.bytes, all.bytes),
                            withoutPackage(box.function));
                    addCallers(page, box);
                    page.add("</div>");
                });
    }

    private static String withoutPackage(String function) {
        return function.startsWith("[")
                ? function
                : function.substring(function.lastIndexOf('.', function.lastIndexOf('.') - 1) + 1);
    }
}
