package io.umem.cli.inspect;

import io.umem.cli.attach.Target;
import io.umem.cli.console.Subcommand;
import io.umem.cli.console.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that puts one question to each allocator of a JVM, and gets answers of type {@code T}. */
abstract class InspectCommand<T> extends Subcommand {
    @Mixin
    @SuppressWarnings("NullAway.Init") // set by picocli
    Target target;

    @Option(names = "--json", description = "Print the whole answer as JSON.")
    boolean json;

    private final Class<T> type;

    InspectCommand(Class<T> type) {
        this.type = type;
    }

    /** Returns the MXBean's operation, with its argument. */
    abstract String operation();

    abstract void print(T answer);

    /** Returns whether the answers call for exit status 1. */
    boolean isFinding(List<T> answers) {
        return false;
    }

    @Override
    public final Integer call() {
        Map<Integer, List<String>> texts = target.ask(operation());
        Map<Integer, T> answers = new LinkedHashMap<>();
        texts.forEach((id, text) -> answers.put(id, Answers.read(text.getFirst(), type)));
        if (json) {
            String all = texts.values().stream().map(List::getFirst).collect(Collectors.joining(","));
            out().println("{\"pid\":" + target.pid() + ",\"allocators\":[" + all + "]}");
        } else {
            String gap = "";
            for (Map.Entry<Integer, T> answer : answers.entrySet()) {
                out().print(gap + "Allocator " + answer.getKey() + ": ");
                print(answer.getValue());
                gap = System.lineSeparator();
            }
        }
        return isFinding(List.copyOf(answers.values())) ? FINDING : OK;
    }

    final void printLine(String text) {
        out().println(Text.printable(text));
    }

    final void printStack(List<String> stack) {
        stack.forEach(frame -> printLine("    at " + frame));
    }

    final void printFaults(List<Answers.Fault> faults) {
        for (Answers.Fault fault : faults) {
            out().println();
            fault.message().lines().forEach(line -> printLine("  " + line.replace("\t", "    ")));
        }
    }
}
