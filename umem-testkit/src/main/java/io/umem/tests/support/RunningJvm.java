package io.umem.tests.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;

/** A child JVM that is talked to a line at a time. Closing it kills it, if it still runs. */
public final class RunningJvm implements AutoCloseable {
    private final Process process;
    private final Duration timeout;
    private final PrintWriter input;
    private final BlockingQueue<Optional<String>> unread = new LinkedBlockingQueue<>();
    private final Queue<String> out = new ConcurrentLinkedQueue<>();
    private final Queue<String> err = new ConcurrentLinkedQueue<>();
    private final Thread outReader;
    private final Thread errReader;

    RunningJvm(Process process, Duration timeout) {
        this.process = process;
        this.timeout = timeout;
        this.input = new PrintWriter(process.outputWriter(UTF_8), true);
        this.outReader = drain(process.inputReader(UTF_8), out, unread::add);
        this.errReader = drain(process.errorReader(UTF_8), err, _ -> {});
    }

    public long pid() {
        return process.pid();
    }

    /** Writes a line to the child's standard input. */
    public void send(String line) {
        input.println(line);
    }

    /** Waits for the next line of the child's standard output. */
    public String readLine() {
        try {
            Optional<String> line = unread.poll(timeout.toMillis(), MILLISECONDS);
            if (line == null) {
                throw failure("wrote no line in " + timeout);
            }
            if (line.isEmpty()) {
                errReader.join(timeout);
                throw failure("ended where a line was expected");
            }
            return line.get();
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    /** Closes the child's standard input, and waits for it to end. */
    public ChildJvm.Result finish() {
        input.close();
        try {
            if (!process.waitFor(timeout) || !outReader.join(timeout) || !errReader.join(timeout)) {
                throw failure("did not end in " + timeout);
            }
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
        return new ChildJvm.Result(process.exitValue(), String.join("", out), String.join("", err));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private AssertionError failure(String what) {
        return new AssertionError("the child " + what + "; it wrote:\n" + String.join("", out) + String.join("", err));
    }

    private static AssertionError interrupted(InterruptedException e) {
        Thread.currentThread().interrupt();
        return new AssertionError("interrupted while waiting for a child", e);
    }

    /** Copies lines to {@code all} and tells {@code listener} of each, then of the end with an empty value. */
    private static Thread drain(BufferedReader reader, Queue<String> all, Consumer<Optional<String>> listener) {
        return Thread.ofPlatform().daemon().name("child-output").start(() -> {
            try (reader) {
                for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                    all.add(line + "\n");
                    listener.accept(Optional.of(line));
                }
            } catch (IOException e) {
                all.add("(cut short: " + e + ")\n");
            }
            listener.accept(Optional.empty());
        });
    }
}
