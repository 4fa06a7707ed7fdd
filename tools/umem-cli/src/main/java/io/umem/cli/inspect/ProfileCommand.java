package io.umem.cli.inspect;

import io.umem.cli.attach.Target;
import io.umem.cli.console.Failure;
import io.umem.cli.console.Subcommand;
import io.umem.internal.ReportFormat;
import io.umem.internal.Text;
import io.umem.internal.profile.Profile;
import io.umem.slab.report.Examination;
import io.umem.slab.report.ReportText;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes a heap profile, and prints where. */
@Command(
        name = "profile",
        description = {
            "Write a JVM's live blocks by stack, for pprof or a flame graph tool.",
            "Stacks need UMEM_DEBUG=sample or audit in the target."
        })
public final class ProfileCommand extends Subcommand {
    @Mixin
    @SuppressWarnings("NullAway.Init") // set by picocli
    Target target;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Where to write (default: umem-PID.pb.gz). A name that ends in .collapsed, .folded or .txt"
                    + " gets collapsed stacks, and any other gzipped pprof.")
    @Nullable
    Path output;

    @Option(names = "--blocks", description = "In collapsed stacks, count blocks and not bytes. pprof has both.")
    boolean blocks;

    ProfileCommand() {}

    @Override
    public Integer call() {
        Path file = output == null ? Path.of("umem-" + target.pid() + ".pb.gz") : output;
        ReportFormat format = ReportFormat.of(file.toString());
        require(format != ReportFormat.HTML, "for a page with a flame graph, use 'umem report'");
        Profile profile = Profile.join(target.ask("outstanding").values().stream()
                .map(List::getFirst)
                .map(this::profileOf)
                .toList());
        try (OutputStream out = Files.newOutputStream(file)) {
            if (format != ReportFormat.COLLAPSED && format != ReportFormat.TEXT) {
                profile.writePprof(out);
            } else if (blocks) {
                profile.writeCollapsedBlocks(out);
            } else {
                profile.writeCollapsed(out);
            }
        } catch (IOException e) {
            throw new Failure("cannot write " + file, e);
        }
        out().println(Text.printable(file.toString()));
        return OK;
    }

    private Profile profileOf(String answer) {
        Answers.Identity identity = Answers.read(answer, Answers.Identity.class);
        Answers.Outstanding outstanding = Answers.read(answer, Answers.Outstanding.class);
        if (!outstanding.sites().isEmpty() && !ReportText.hasStacks(outstanding.sites())) {
            err().println("umem: " + identity.heading()
                    + (outstanding.sampled()
                            ? "no live block has been sampled; a smaller sample=SIZE would find more"
                            : "no stacks; start the program with UMEM_DEBUG=sample or audit"));
        }
        return Profile.of(
                Examination.label(identity.id(), identity.name()), outstanding.sites(), outstanding.sampled());
    }
}
