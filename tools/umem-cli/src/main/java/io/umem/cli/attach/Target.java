package io.umem.cli.attach;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.umem.cli.console.Failure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The JVM that a command looks at, as the command line names it. */
public final class Target {
    @Parameters(
            index = "0",
            paramLabel = "PID",
            description = "The process id of a JVM on this machine, as 'jps -l' lists it.")
    long pid;

    @Option(
            names = "--allocator",
            paramLabel = "ID|NAME",
            description = "Only the allocators of this id or name (default: all).")
    @Nullable
    String allocator;

    Target() {}

    public long pid() {
        return pid;
    }

    /**
     * Runs operations of the MXBean, each given as its name and arguments with spaces between.
     *
     * @return for the id of each allocator, of which there is at least one, the JSON answers in the same order
     */
    public SortedMap<Integer, List<String>> ask(String... operations) {
        if (allocator != null && !allocator.matches("[0-9]{1,9}")) {
            return askByName(allocator, operations);
        }
        String only = allocator == null ? "" : "@" + Integer.parseInt(allocator) + " ";
        return askEach(List.of(operations).stream().map(only::concat).toList());
    }

    /** The agent knows ids alone, and an operation such as {@code reap} must not reach the other allocators. */
    private SortedMap<Integer, List<String>> askByName(String name, String... operations) {
        List<String> request = new ArrayList<>();
        askEach(List.of("whatis 0")).forEach((id, answers) -> {
            JsonElement own =
                    JsonParser.parseString(answers.getFirst()).getAsJsonObject().get("name");
            if (own != null && own.getAsString().equalsIgnoreCase(name)) {
                Stream.of(operations).forEach(operation -> request.add("@" + id + " " + operation));
            }
        });
        if (request.isEmpty()) {
            throw new Failure("JVM " + pid + " has no allocator " + name);
        }
        return askEach(request);
    }

    private SortedMap<Integer, List<String>> askEach(List<String> request) {
        List<String> response = exchange(request);
        if (response.isEmpty()) {
            throw new Failure(
                    allocator == null
                            ? "JVM " + pid + " has no umem allocator that is open and has jmx=on or jmx=lazy"
                            : "JVM " + pid + " has no allocator " + allocator);
        }
        String first = response.getFirst();
        if (first.startsWith(Agent.ERROR)) {
            throw new Failure(
                    first.contains("NoClassDefFoundError: javax/management")
                            ? "JVM " + pid + " runs without the module java.management"
                            : "JVM " + pid + " could not answer: " + first.substring(Agent.ERROR.length()));
        }
        return response.stream().collect(Collectors.groupingBy(Target::idOf, TreeMap::new, Collectors.toList()));
    }

    private List<String> exchange(List<String> request) {
        if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
            throw new Failure("looking inside another JVM takes a whole JDK; with none at hand, start the program with"
                    + " UMEM_DEBUG=report=FILE.html");
        }
        try {
            JvmCheck.requireUmem(pid);
            try (Mailbox mailbox = new Mailbox(pid)) {
                mailbox.post(request);
                AgentLoader.load(pid, mailbox);
                return mailbox.response();
            }
        } catch (IOException e) {
            throw new Failure("cannot attach to JVM " + pid, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("interrupted");
        }
    }

    private static int idOf(String answer) {
        return JsonParser.parseString(answer).getAsJsonObject().get("id").getAsInt();
    }
}
