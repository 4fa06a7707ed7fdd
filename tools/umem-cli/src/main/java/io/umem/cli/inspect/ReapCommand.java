package io.umem.cli.inspect;

import static io.umem.internal.Text.bytes;

import io.umem.cli.inspect.Answers.Reaped;
import io.umem.slab.report.ReportText;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code Umem.reap()} from outside. */
@Command(
        name = "reap",
        description = {
            "Make a JVM give its free memory back now.",
            "The exit status is 1 if that brings an earlier double free to light."
        })
public final class ReapCommand extends InspectCommand<Reaped> {
    ReapCommand() {
        super(Reaped.class);
    }

    @Override
    String operation() {
        return "reap";
    }

    @Override
    boolean isFinding(List<Reaped> answers) {
        return answers.stream().anyMatch(answer -> !answer.faults().isEmpty());
    }

    @Override
    void print(Reaped answer) {
        printLine(bytes(answer.committedBytesBefore()) + " committed before, " + bytes(answer.committedBytes())
                + " after");
        printLines(ReportText.errors(Answers.Finding.messages(answer.faults())));
    }
}
