package io.umem.cli.inspect;

import io.umem.cli.attach.Target;
import io.umem.cli.console.Subcommand;
import io.umem.internal.Text;
import java.util.List;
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

    /** Returns each allocator's answer, in the order of their ids. */
    List<String> ask() {
        return target.ask(operation()).values().stream().map(List::getFirst).toList();
    }

    @Override
    public final Integer call() {
        List<String> texts = ask();
        List<T> answers = texts.stream().map(text -> Answers.read(text, type)).toList();
        if (json) {
            out().println("{\"pid\":" + target.pid() + ",\"allocators\":[" + String.join(",", texts) + "]}");
        } else {
            for (int i = 0; i < texts.size(); i++) {
                out().print(i == 0 ? "" : System.lineSeparator());
                out().print(Answers.read(texts.get(i), Answers.Identity.class).heading());
                print(answers.get(i));
            }
        }
        return isFinding(answers) ? FINDING : OK;
    }

    final void printLine(String text) {
        out().println(Text.printable(text));
    }

    final void printLines(List<String> lines) {
        lines.forEach(this::printLine);
    }
}
