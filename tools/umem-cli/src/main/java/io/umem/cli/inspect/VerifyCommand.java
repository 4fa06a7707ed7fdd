package io.umem.cli.inspect;

import static io.umem.cli.console.Text.count;

import io.umem.cli.inspect.Answers.Verdict;
import java.util.List;
import picocli.CommandLine.Command;

/** libumem's {@code ::umem_verify}, with the errors that {@code ::umem_status} would show. */
@Command(
        name = "verify",
        description = {
            "Check a JVM's heap for damage.",
            "The exit status is 1 if a fault is there now. Earlier errors are shown too."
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
        printLine(
                answer.faults().isEmpty() ? "no faults" : count(answer.faults().size(), "fault"));
        printFaults(answer.faults());
        if (!answer.recentErrors().isEmpty()) {
            out().println();
            printLine(count(answer.recentErrors().size(), "earlier error") + ", oldest first");
            printFaults(answer.recentErrors());
        }
    }
}
