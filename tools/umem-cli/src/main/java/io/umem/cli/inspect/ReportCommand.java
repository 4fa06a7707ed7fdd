package io.umem.cli.inspect;

import static java.util.Objects.requireNonNullElse;

import io.umem.cli.attach.Target;
import io.umem.cli.console.Failure;
import io.umem.cli.console.Subcommand;
import io.umem.internal.ReportFormat;
import io.umem.internal.Text;
import io.umem.slab.monitor.Occupancy;
import io.umem.slab.monitor.Program;
import io.umem.slab.report.Examination;
import io.umem.slab.report.ReportFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes the HTML report, and prints where. */
@Command(name = "report", description = "Write a picture of a JVM's heap as one HTML page.")
public final class ReportCommand extends Subcommand {
    @Mixin
    @SuppressWarnings("NullAway.Init") // set by picocli
    Target target;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Where to write (default: umem-report-PID.html). It is HTML under any name.")
    @Nullable
    Path output;

    ReportCommand() {}

    @Override
    public Integer call() {
        List<List<String>> answers = List.copyOf(
                target.ask("stats", "heapMap", "outstanding", "verify").values());
        Answers.Overview first = Answers.read(answers.getFirst().getFirst(), Answers.Overview.class);
        Program program = new Program(
                target.pid(), requireNonNullElse(first.mainClass(), ""), requireNonNullElse(first.host(), ""));
        Path file = output == null ? Path.of("umem-report-" + target.pid() + ".html") : output;
        try {
            ReportFile.write(
                    file,
                    ReportFormat.HTML,
                    program,
                    answers.stream().map(ReportCommand::examine).toList());
        } catch (IOException e) {
            throw new Failure("cannot write " + file, e);
        }
        ReportFormat named = ReportFormat.of(file.toString());
        if (named != null && named != ReportFormat.HTML) {
            err().println(Text.printable("umem: " + file + " is an HTML page, whatever its name; "
                    + (named == ReportFormat.TEXT
                            ? "'umem verify' and 'umem leaks' print text"
                            : "'umem profile' writes a profile")));
        }
        out().println(Text.printable(file.toString()));
        return OK;
    }

    private static Examination examine(List<String> answers) {
        Answers.Identity identity = Answers.read(answers.get(0), Answers.Identity.class);
        Answers.Overview stats = Answers.read(answers.get(0), Answers.Overview.class);
        Answers.Outstanding outstanding = Answers.read(answers.get(2), Answers.Outstanding.class);
        Answers.Verdict verdict = Answers.read(answers.get(3), Answers.Verdict.class);
        return new Examination(
                identity.id(),
                identity.name(),
                requireNonNullElse(stats.options(), List.of()),
                stats,
                Answers.read(answers.get(1), Occupancy.class),
                outstanding.sites(),
                outstanding.sampled(),
                Answers.Finding.messages(verdict.faults()),
                Answers.Finding.messages(verdict.recentErrors()),
                verdict.unchecked());
    }
}
