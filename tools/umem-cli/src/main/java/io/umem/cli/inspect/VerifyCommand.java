package io.umem.cli.inspect;

import io.umem.cli.inspect.Answers.Finding;
import io.umem.cli.inspect.Answers.Verdict;
import io.umem.slab.report.ReportText;
import java.util.List;
import picocli.CommandLine.Command;

/** libumem's {@code ::umem_verify}, with the errors that {@code ::umem_status} would show. */
@Command(
        name = "verify",
        description = {
            "Check a JVM's heap for damage.",
            "The exit status is 1 if a fault is there now. Earlier errors are shown too, and the checks that were off."
        })
public final class VerifyCommand extends InspectCommand<Verdict> {
    VerifyCommand() {
        super(Verdict.class);
    }

    @Override
    String operation() {
        return "verify";
    }

    @Override
    boolean isFinding(List<Verdict> answers) {
        return answers.stream().anyMatch(answer -> !answer.faults().isEmpty());
    }

    @Override
    void print(Verdict answer) {
        printLines(ReportText.verdict(
                Finding.messages(answer.faults()), Finding.messages(answer.recentErrors()), answer.unchecked()));
    }
}
