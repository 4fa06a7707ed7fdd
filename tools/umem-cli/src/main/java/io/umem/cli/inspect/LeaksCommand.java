package io.umem.cli.inspect;

import static io.umem.cli.console.Text.bytes;
import static io.umem.cli.console.Text.count;

import io.umem.cli.inspect.Answers.Outstanding;
import io.umem.cli.inspect.Answers.Site;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The outstanding blocks, by where they were allocated. */
@Command(
        name = "leaks",
        description = {
            "List the blocks not yet freed, by allocation site.",
            "This is no reachability scan: a block in use is listed like one that has leaked. Stacks need"
                    + " UMEM_DEBUG=audit or sample in the target. The exit status is 1 if there is any block."
        })
public final class LeaksCommand extends InspectCommand<Outstanding> {
    static final String NO_STACKS = "To see who allocated them, start the program with UMEM_DEBUG=audit or sample.";

    @Option(names = "--top", paramLabel = "N", description = "How many sites to show (default: 20).")
    int top = 20;

    LeaksCommand() {
        super(Outstanding.class);
    }

    @Override
    String operation() {
        require(top >= 0, "--top cannot be negative");
        return "outstanding";
    }

    @Override
    boolean isFinding(List<Outstanding> answers) {
        return answers.stream().anyMatch(answer -> !answer.sites().isEmpty());
    }

    @Override
    void print(Outstanding answer) {
        List<Site> sites = answer.sites();
        if (sites.isEmpty()) {
            printLine("no blocks outstanding");
            return;
        }
        printLine(amount(sites) + " outstanding, from " + count(sites.size(), "site"));
        for (Site site : sites.subList(0, Math.min(top, sites.size()))) {
            if (answer.hasStacks()) {
                out().println();
            }
            printLine("  " + amount(List.of(site)) + " of " + site.cache());
            printStack(site.stack());
        }
        if (sites.size() > top) {
            printLine("  and " + amount(sites.subList(top, sites.size())) + " more; raise --top to see them");
        }
        if (!answer.hasStacks()) {
            printLine(NO_STACKS);
        }
    }

    static String amount(List<Site> sites) {
        return (sites.stream().anyMatch(Site::estimated) ? "about " : "")
                + bytes(sites.stream().mapToLong(Site::bytes).sum()) + " in "
                + count(sites.stream().mapToLong(Site::blocks).sum(), "block");
    }
}
