package io.umem.cli.inspect;

import io.umem.cli.attach.Target;
import io.umem.cli.console.Failure;
import io.umem.cli.console.Subcommand;
import io.umem.cli.console.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes a {@link ReportPage}, and prints where. */
@Command(name = "report", description = "Write a picture of a JVM's heap as one HTML page.")
public final class ReportCommand extends Subcommand {
    @Mixin
    @SuppressWarnings("NullAway.Init") // set by picocli
    Target target;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Where to write (default: umem-report-PID.html).")
    @Nullable
    Path output;

    ReportCommand() {}

    @Override
    public Integer call() {
        ReportPage page = new ReportPage(target.pid(), Instant.now());
        target.ask("stats", "heapMap", "outstanding")
                .forEach((id, answers) -> page.add(
                        id,
                        Answers.read(answers.get(0), Answers.Stats.class),
                        Answers.read(answers.get(1), Answers.HeapMap.class),
                        Answers.read(answers.get(2), Answers.Outstanding.class)));
        Path file = output == null ? Path.of("umem-report-" + target.pid() + ".html") : output;
        try {
            Files.writeString(file, page.html());
        } catch (IOException e) {
            throw new Failure("cannot write " + file, e);
        }
        out().println(Text.printable(file.toString()));
        return OK;
    }
}
