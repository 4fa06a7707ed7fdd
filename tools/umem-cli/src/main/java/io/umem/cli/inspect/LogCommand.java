package io.umem.cli.inspect;

import static io.umem.internal.Text.count;

import io.umem.Inspector;
import io.umem.cli.console.Table;
import io.umem.cli.inspect.Answers.LogLine;
import io.umem.internal.profile.Frames;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** libumem's {@code ::umalog}. */
@Command(
        name = "log",
        description = {"Show one of a JVM's in-memory logs.", "UMEM_LOGGING in the target turns the logs on."})
public final class LogCommand extends InspectCommand<Answers.LogListing> {
    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "LOG",
            description = "transaction (the default), contents, fail or slab.")
    Inspector.Log log = Inspector.Log.TRANSACTION;

    @Option(names = "--last", paramLabel = "N", description = "How many entries to show (default: 50).")
    int last = 50;

    LogCommand() {
        super(Answers.LogListing.class);
    }

    @Override
    String operation() {
        require(last >= 0, "--last cannot be negative");
        return "log " + log;
    }

    @Override
    void print(Answers.LogListing answer) {
        if (!answer.enabled()) {
            String needs = log == Inspector.Log.CONTENTS ? " and UMEM_DEBUG=default" : "";
            printLine("the %s log is off; start the program with UMEM_LOGGING=%1$s%s".formatted(answer.log(), needs));
            return;
        }
        List<LogLine> all = answer.entries();
        List<LogLine> shown = all.subList(Math.max(0, all.size() - last), all.size());
        printLine("the last %s of %s in the %s log".formatted(count(shown.size()), count(all.size()), answer.log()));
        boolean contents = log == Inspector.Log.CONTENTS;
        Table table =
                new Table("time", "thread", "operation", "address", ">size", "cache", contents ? "contents" : "caller");
        for (LogLine entry : shown) {
            table.add(
                    entry.trace().time(),
                    entry.trace().threadName(),
                    entry.operation(),
                    entry.address(),
                    count(entry.size()),
                    entry.cache(),
                    contents ? entry.contents() : Frames.caller(entry.trace().stack()));
        }
        out().println();
        table.print(out());
    }
}
