package io.umem.slab.report;

import static io.umem.internal.Text.bytes;
import static io.umem.internal.Text.count;

import io.umem.Inspector.Site;
import io.umem.internal.Text;
import io.umem.internal.profile.Frames;
import io.umem.slab.monitor.Program;
import java.util.ArrayList;
import java.util.List;

/** The parts of a report as plain text. Each method returns lines that are safe to print. */
public final class ReportText {
    private ReportText() {}

    /** Lists the first {@code top} sites after a line of totals, and ends with {@code forMore} if there are others. */
    public static List<String> sites(List<? extends Site> sites, boolean sampled, int top, String forMore) {
        if (sites.isEmpty()) {
            return List.of("no blocks outstanding");
        }
        List<String> lines = new ArrayList<>();
        lines.add(amount(sites) + " outstanding, from " + count(sites.size(), "site"));
        boolean hasStacks = hasStacks(sites);
        for (Site site : sites.subList(0, Math.min(top, sites.size()))) {
            if (hasStacks) {
                lines.add("");
            }
            boolean throughLibrary =
                    Frames.fromApplication(site.stack()).size() < site.stack().size();
            lines.add("  " + amount(List.of(site)) + " of " + site.cache()
                    + (throughLibrary ? ", for " + Frames.caller(site.stack()) : ""));
            site.stack().forEach(frame -> lines.add("    at " + frame));
        }
        if (sites.size() > top) {
            lines.add("  and " + amount(sites.subList(top, sites.size())) + " more; " + forMore);
        }
        if (!hasStacks) {
            lines.add(howToGetStacks(sampled));
        }
        return printable(lines);
    }

    /** Gives the outcome of a verification, whose first line says how many faults there are. */
    public static List<String> verdict(List<String> faults, List<String> earlierErrors, List<String> checksOff) {
        List<String> lines = new ArrayList<>();
        lines.add(faults.isEmpty() ? "no faults" : count(faults.size(), "fault"));
        if (!checksOff.isEmpty()) {
            lines.add("  " + Text.printable(notChecked(checksOff)));
        }
        lines.addAll(errors(faults));
        if (!earlierErrors.isEmpty()) {
            lines.addAll(List.of("", count(earlierErrors.size(), "earlier error") + ", oldest first"));
            lines.addAll(errors(earlierErrors));
        }
        return lines;
    }

    public static List<String> errors(List<String> messages) {
        List<String> lines = new ArrayList<>();
        for (String message : messages) {
            lines.add("");
            message.lines().forEach(line -> lines.add("  " + line.replace("\t", "    ")));
        }
        return printable(lines);
    }

    static List<String> whole(Program program, List<Examination> allocators) {
        List<String> lines = new ArrayList<>(List.of(Text.printable("umem: " + describe(program))));
        for (Examination each : allocators) {
            lines.addAll(printable(List.of("", each.title())));
            lines.addAll(printable(each.options()));
            lines.add("");
            lines.addAll(verdict(each.faults(), each.earlierErrors(), each.checksOff()));
            lines.add("");
            lines.addAll(sites(each.sites(), each.sampled(), Integer.MAX_VALUE, ""));
        }
        return lines;
    }

    static String describe(Program program) {
        return (program.mainClass().isEmpty() ? "" : program.mainClass() + ", ") + "process " + program.pid()
                + (program.host().isEmpty() ? "" : " on " + program.host());
    }

    static String howToGetStacks(boolean sampled) {
        return sampled
                ? "None of them was sampled. To see who allocated them, use UMEM_DEBUG=audit or a smaller sample=SIZE."
                : "To see who allocated them, start the program with UMEM_DEBUG=audit or sample.";
    }

    static String notChecked(List<String> checksOff) {
        return "Not checked: " + String.join("; ", checksOff) + ".";
    }

    public static boolean hasStacks(List<? extends Site> sites) {
        return sites.stream().anyMatch(site -> !site.stack().isEmpty());
    }

    static String amount(List<? extends Site> sites) {
        return (sites.stream().anyMatch(Site::estimated) ? "about " : "")
                + bytes(sites.stream().mapToLong(Site::bytes).sum()) + " in "
                + count(sites.stream().mapToLong(Site::blocks).sum(), "block");
    }

    private static List<String> printable(List<String> lines) {
        return lines.stream().map(Text::printable).toList();
    }
}
