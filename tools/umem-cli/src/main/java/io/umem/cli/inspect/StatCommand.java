package io.umem.cli.inspect;

import static io.umem.internal.Text.bytes;

import io.umem.cli.console.StatsTables;
import io.umem.cli.console.Table;
import java.util.List;
import picocli.CommandLine.Command;

/** libumem's {@code ::umastat}. */
@Command(name = "stat", description = "Show a JVM's caches, arenas and thread caches.")
public final class StatCommand extends InspectCommand<Answers.Overview> {
    StatCommand() {
        super(Answers.Overview.class);
    }

    @Override
    String operation() {
        return "stats";
    }

    @Override
    void print(Answers.Overview stats) {
        printLine("%s used, %s committed (peak %s, limit %s), %s reserved from %s"
                .formatted(
                        bytes(stats.usedBytes()),
                        bytes(stats.committedBytes()),
                        bytes(stats.peakCommittedBytes()),
                        bytes(stats.maxMemory()),
                        bytes(stats.reservedBytes()),
                        stats.backend()));
        for (Table table : List.of(StatsTables.caches(stats), StatsTables.arenas(stats), StatsTables.threads(stats))) {
            out().println();
            table.print(out());
        }
    }
}
