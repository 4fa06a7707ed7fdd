package io.umem.cli.attach;

import com.google.gson.JsonParser;
import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import io.umem.cli.console.Failure;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The JVM that a command looks at, as the command line names it. */
public final class Target {
    @Parameters(index = "0", paramLabel = "PID", description = "The process id of a JVM on this machine.")
    long pid;

    @Option(names = "--allocator", paramLabel = "ID", description = "Only this allocator (default: all in the JVM).")
    @Nullable
    Integer allocator;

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
        String only = allocator == null ? "" : "@" + allocator + " ";
        List<String> response =
                exchange(List.of(operations).stream().map(only::concat).toList());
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
        try {
            JvmCheck.requireUmem(pid);
            try (Mailbox mailbox = new Mailbox(pid)) {
                mailbox.post(request);
                VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
                try {
                    jvm.loadAgent(mailbox.agentJar(), mailbox.agentArgument());
                } finally {
                    jvm.detach();
                }
                return mailbox.response();
            }
        } catch (IOException e) {
            throw new Failure("cannot attach to JVM " + pid, e);
        } catch (AgentLoadException | AgentInitializationException | AttachNotSupportedException e) {
            String why = String.valueOf(e.getMessage()).strip().replaceAll("\\s+", " ");
            throw new Failure("JVM " + pid + " did not take the agent: " + why);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("interrupted");
        }
    }

    private static int idOf(String answer) {
        return JsonParser.parseString(answer).getAsJsonObject().get("id").getAsInt();
    }
}
