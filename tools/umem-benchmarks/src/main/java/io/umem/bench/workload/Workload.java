package io.umem.bench.workload;

import io.umem.bench.allocator.Allocator;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A pattern of allocation.
 *
 * @param operations how many a round does
 * @param threads how many threads of its own it runs at a time
 */
public record Workload(int operations, int threads, Function<Allocator, Loop> starter) {
    /** The three workloads of small blocks on one thread. */
    public static final List<String> BASIC = List.of("pair", "batch", "churn");

    /** The nine workloads that speed is judged on. */
    public static final List<String> ALL =
            List.of("pair", "batch", "churn", "medium", "large", "larson", "handoff", "python", "git");

    /** Followed by a file's path, names the replay of that trace. */
    public static final String TRACE = "trace:";

    /** Followed by a power of two, names that many threads, which each churn 1,024 blocks of their own. */
    public static final String THREADS = "threads-";

    private static final int KIB = 1024;
    private static final long SEED = 1994;
    private static final int CHURN_ROUND = 1024;
    private static final int PRIVATE_BLOCKS = 1024;
    private static final int BATCH_COUNT = 1000;
    private static final int BATCH_SIZE = 64;

    /** The replacements that a larson thread makes in its life: 64 for each block that it inherits. */
    private static final int LARSON_LIFE = 64 * 4096;

    /** Long enough that waking 64 threads is a small part of it. */
    private static final int THREADS_ROUND = 1 << 24;

    public static Workload named(String name) {
        if (name.startsWith(TRACE)) {
            return replay(MallocTrace.of(Path.of(name.substring(TRACE.length()))));
        }
        if (name.startsWith(THREADS)) {
            return sharedOut(Integer.parseInt(name.substring(THREADS.length())));
        }
        return switch (name) {
            case "pair" -> new Workload(Pair.ROUND, 0, a -> new Pair(a, steps(name)));
            case "batch" -> new Workload(BATCH_COUNT, 0, a -> new Batch(a, BATCH_COUNT, BATCH_SIZE));
            case "churn", "medium" -> churn(name, CHURN_ROUND);
            case "large" -> churn(name, 64); // a peer that zeroes its blocks takes milliseconds even over so few
            case "large2" -> largeOnTwoThreads();
            case "larson" -> larson(Runtime.getRuntime().availableProcessors());
            case "handoff" -> new Workload(Handoff.BATCH, 1, a -> new Handoff(a, BATCH_SIZE));
            case "python", "git" -> replay(MallocTrace.bundled(name));
            default -> throw new IllegalArgumentException("no workload is called " + name);
        };
    }

    /** Returns what each of the {@link #THREADS} does, for the thread that starts it. */
    public static Workload privateBlocks() {
        return new Workload(CHURN_ROUND, 0, a -> new Churn(a, smallBlocks(PRIVATE_BLOCKS), CHURN_ROUND));
    }

    /** Returns the {@link Steps} of a workload that runs on one thread. */
    public static long[] steps(String name) {
        return switch (name) {
            case "pair" -> smallBlocks(1);
            case "batch" -> Arrays.copyOf(Steps.draw(1, BATCH_SIZE, BATCH_SIZE, SEED), BATCH_COUNT);
            case "churn" -> smallBlocks(16_384);
            case "medium" -> Steps.draw(512, 4 * KIB, 128 * KIB, SEED);
            case "large" -> Steps.draw(32, 256 * KIB, 4096 * KIB, SEED);
            default -> throw new IllegalArgumentException(name + " has no steps");
        };
    }

    /** Returns steps over {@code slots} blocks of 16 to 1,023 bytes. */
    public static long[] smallBlocks(int slots) {
        return Steps.draw(slots, 16, 1023, SEED);
    }

    /** Returns how many times as long the JIT takes when it shares the cores with this workload's threads. */
    public int warmupFactor() {
        return threads == 0 ? 1 : Math.max(2, threads / Runtime.getRuntime().availableProcessors() / 2);
    }

    public Loop start(Allocator allocator) {
        return starter.apply(allocator);
    }

    private static Workload churn(String name, int round) {
        return new Workload(round, 0, a -> new Churn(a, steps(name), round));
    }

    private static Workload replay(MallocTrace trace) {
        return new Workload(trace.eventCount(), 0, trace::replay);
    }

    private static Workload larson(int threads) {
        return lanes(threads, LARSON_LIFE, () -> smallBlocks(4096), Executors::newThreadPerTaskExecutor);
    }

    private static Workload sharedOut(int threads) {
        return lanes(
                threads,
                THREADS_ROUND / threads,
                () -> smallBlocks(PRIVATE_BLOCKS),
                Executors::newSingleThreadExecutor);
    }

    private static Workload largeOnTwoThreads() {
        return lanes(2, Steps.COUNT, () -> steps("large"), Executors::newSingleThreadExecutor);
    }

    private static Workload lanes(
            int threads, int operationsEach, Supplier<long[]> draw, Function<ThreadFactory, ExecutorService> executor) {
        int rounds = operationsEach / CHURN_ROUND;
        return new Workload(threads * rounds * CHURN_ROUND, threads, allocator -> {
            long[] steps = draw.get();
            ThreadFactory factory = allocator.threads();
            return new Lanes(
                    threads, rounds, () -> executor.apply(factory), () -> new Churn(allocator, steps, CHURN_ROUND));
        });
    }
}
