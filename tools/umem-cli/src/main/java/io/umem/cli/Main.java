package io.umem.cli;

import io.umem.cli.console.Failure;
import io.umem.cli.console.Subcommand;
import io.umem.cli.demo.DemoCommand;
import io.umem.cli.inspect.LeaksCommand;
import io.umem.cli.inspect.LogCommand;
import io.umem.cli.inspect.ProfileCommand;
import io.umem.cli.inspect.ReapCommand;
import io.umem.cli.inspect.ReportCommand;
import io.umem.cli.inspect.StatCommand;
import io.umem.cli.inspect.VerifyCommand;
import io.umem.cli.inspect.WhatisCommand;
import io.umem.cli.stress.StressCommand;
import io.umem.internal.Text;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point, which turns every expected failure into one line and an exit status. */
@Command(
        name = "umem",
        description = "Tries out the umem allocator, and looks inside JVMs that use it.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            DemoCommand.class,
            StressCommand.class,
            Main.BenchCommand.class,
            StatCommand.class,
            LeaksCommand.class,
            VerifyCommand.class,
            LogCommand.class,
            WhatisCommand.class,
            ReapCommand.class,
            ReportCommand.class,
            ProfileCommand.class,
            OptionsCommand.class
        },
        footer = "%n'umem --jdk' prints the home of the JDK that the launcher uses.",
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {
            "0:done",
            "1:found a fault, an outstanding block or a bad item; whatis found no block",
            "2:the command line is wrong",
            "3:the command could not do its job"
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private Main() {}

    public static void main(String[] args) {
        System.exit(run(
                new PrintWriter(System.out, true, System.out.charset()),
                new PrintWriter(System.err, true, System.err.charset()),
                args));
    }

    /** Runs one command line, and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        CommandLine line = new CommandLine(new Main())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((e, _) -> {
                    err.println("umem: " + Text.printable(explain(e)));
                    return Subcommand.USAGE;
                })
                .setExecutionExceptionHandler((e, _, _) -> {
                    if (e instanceof Failure) {
                        err.println("umem: " + Text.printable(String.valueOf(e.getMessage())));
                    } else {
                        e.printStackTrace(err);
                    }
                    return Subcommand.FAILED;
                });
        if (args.length == 0) {
            line.usage(err);
            return Subcommand.USAGE;
        }
        return line.execute(args);
    }

    private static String explain(ParameterException e) {
        List<String> near = e instanceof UnmatchedArgumentException unmatched ? unmatched.getSuggestions() : List.of();
        return e.getMessage()
                + (near.isEmpty() ? "" : "; did you mean '" + near.getFirst() + "'?")
                + " (see '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help')";
    }

    /** Here for the help alone: the benchmarks have a class path of their own, and the launcher starts them. */
    @Command(name = "bench", description = "Compare umem with other allocators.")
    static final class BenchCommand extends Subcommand {
        @Override
        public Integer call() {
            throw new Failure("start the benchmarks with the launcher: ./umem bench");
        }
    }
}
