package io.umem.cli.inspect;

import io.umem.cli.console.Failure;
import io.umem.cli.inspect.Answers.Outstanding;
import io.umem.internal.Text;
import io.umem.internal.options.Sizes;
import io.umem.slab.report.ReportText;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The outstanding blocks, by where they were allocated. */
@Command(
        name = "leaks",
        description = {
            "List the blocks not yet freed, by allocation site.",
            "This is no reachability scan: a block in use is listed like one that has leaked. Stacks need"
                    + " UMEM_DEBUG=audit or sample in the target. The exit status is 1 if there is any block, or with --growth if any site grew."
        })
public final class LeaksCommand extends InspectCommand<Outstanding> {
    @Option(names = "--top", paramLabel = "N", description = "How many sites to show (default: 20).")
    int top = 20;

    @Option(
            names = "--growth",
            paramLabel = "DURATION",
            description = "Look twice, so far apart (such as 30s or 5m), and show only by how much sites grew.")
    @Nullable
    String growth;

    LeaksCommand() {
        super(Outstanding.class);
    }

    @Override
    String operation() {
        require(top >= 0, "--top cannot be negative");
        return "outstanding";
    }

    @Override
    List<String> ask() {
        if (growth == null) {
            return super.ask();
        }
        long nanos = Sizes.parseNanos(growth.strip());
        require(nanos > 0, "--growth needs a duration such as 500ms, 30s or 5m, not '" + growth + "'");
        List<String> before = super.ask();
        try {
            Thread.sleep(Duration.ofNanos(nanos));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("interrupted");
        }
        return Growth.between(before, super.ask());
    }

    @Override
    boolean isFinding(List<Outstanding> answers) {
        return answers.stream().anyMatch(answer -> !answer.sites().isEmpty());
    }

    @Override
    void print(Outstanding answer) {
        if (growth != null && answer.sites().isEmpty()) {
            printLine("no site grew in " + growth);
            return;
        }
        out().print(growth == null ? "" : Text.printable("in " + growth + ", a further "));
        printLines(ReportText.sites(answer.sites(), answer.sampled(), top, "raise --top to see them"));
    }
}
