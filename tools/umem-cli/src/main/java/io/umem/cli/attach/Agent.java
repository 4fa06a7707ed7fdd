package io.umem.cli.attach;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectName;

/**
 * The part that runs in the target, where it has the JDK alone. A target keeps the first version of these classes that
 * it is given, so the files' format cannot change: a request is lines of an operation and its arguments, and the
 * response is a line for each of them and each allocator, or one line that starts with {@link #ERROR}.
 */
public final class Agent {
    static final String REQUEST = "request";
    static final String RESPONSE = "response";
    static final String ERROR = "!";

    private Agent() {}

    /** Throws nothing, as the target would print it. */
    public static void agentmain(String directory) {
        List<String> response;
        try {
            awaitRegistrations();
            response = Beans.answer(Files.readAllLines(Path.of(directory, REQUEST)));
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            response = List.of(ERROR + e.toString().replaceAll("\\R", " "));
        }
        try {
            Files.write(Path.of(directory, RESPONSE), response, StandardOpenOption.WRITE);
        } catch (IOException _) {
            // the tool has gone, or will find no answer and say so
        }
    }

    private static void awaitRegistrations() throws InterruptedException {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[2 * root.activeCount()];
        for (Thread thread : Arrays.copyOf(threads, root.enumerate(threads))) {
            if (thread.getName().equals("umem-monitor")) {
                thread.join(5_000);
            } else if (thread.getName().equals("umem-monitor-lazy")) {
                Beans.makePlatformServer();
                LockSupport.unpark(thread);
                thread.join(5_000);
            }
        }
    }

    /** Apart, so that the agent still loads, and can explain, where {@code java.management} is missing. */
    static final class Beans {
        private Beans() {}

        static void makePlatformServer() {
            ManagementFactory.getPlatformMBeanServer();
        }

        static List<String> answer(List<String> request) throws IOException {
            List<String> response = new ArrayList<>();
            try {
                for (MBeanServer server : MBeanServerFactory.findMBeanServer(null)) {
                    for (ObjectName name : server.queryNames(new ObjectName("io.umem:type=Allocator,*"), null)) {
                        response.addAll(answer(server, name, request));
                    }
                }
            } catch (JMException e) {
                throw new IOException(e);
            }
            return response;
        }

        /** A line may start with {@code @ID} to be for one allocator only. */
        private static List<String> answer(MBeanServer server, ObjectName name, List<String> request)
                throws JMException {
            List<String> answers = new ArrayList<>();
            try {
                for (String line : request) {
                    String[] words = line.replace("@" + name.getKeyProperty("id") + " ", "")
                            .split(" ", -1);
                    if (!words[0].startsWith("@")) {
                        Object[] arguments = Arrays.copyOfRange(words, 1, words.length, Object[].class);
                        String[] signature = new String[arguments.length];
                        Arrays.fill(signature, String.class.getName());
                        answers.add((String) server.invoke(name, words[0], arguments, signature));
                    }
                }
                return answers;
            } catch (InstanceNotFoundException closedMeanwhile) {
                return List.of();
            }
        }
    }
}
