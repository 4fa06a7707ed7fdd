package io.umem.bench.run;

import io.umem.bench.allocator.Contender;
import io.umem.bench.jmh.EventLoops;
import io.umem.bench.jmh.GarbageProfiler;
import io.umem.bench.jmh.TurnTaker;
import io.umem.bench.jmh.WorkloadBenchmark;
import io.umem.bench.workload.Workload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** One JMH fork. */
public final class JmhTask implements Task {
    /** Flags that run the benchmark on a Netty event loop. */
    public static final List<String> ON_EVENT_LOOP =
            List.of("-Djmh.executor=CUSTOM", "-Djmh.executor.class=" + EventLoops.class.getName());

    /** Flags that run the benchmark on a virtual thread. */
    public static final List<String> ON_VIRTUAL_THREAD = List.of("-Djmh.executor=VIRTUAL");

    /** Flags for whatever makes garbage, which would otherwise be measured faulting in a new Java heap. */
    public static final List<String> WITH_GARBAGE = List.of("-XX:+AlwaysPreTouch");

    private static final int WARMUP_ITERATIONS = 6;

    /** A round of more operations than this can outlast an iteration, and finds the caches as another fork left them, so its iterations are fewer and longer. */
    private static final int LONG_ROUND = 100_000;

    private static final int LONG_ROUND_STRETCH = 10;

    static {
        System.setProperty("jmh.ignoreLock", "true"); // forks that take turns are alive together
    }

    private final Class<?> benchmark;
    private final String method;
    private final Map<String, String> parameters;
    private final List<String> flags;

    /** A benchmark method. If a parameter is called "workload", each call is one round of that workload. */
    public JmhTask(Class<?> benchmark, String method, Map<String, String> parameters, List<String> flags) {
        this.benchmark = benchmark;
        this.method = method;
        this.parameters = parameters;
        this.flags = flags;
    }

    public JmhTask(Class<?> benchmark, String method) {
        this(benchmark, method, Map.of(), List.of());
    }

    /** A workload on the kind of thread that the allocator favours. */
    public static Task of(String workload, Contender contender) {
        return of(workload, contender, contender.favoursEventLoops() ? ON_EVENT_LOOP : List.of());
    }

    public static Task of(String workload, Contender contender, List<String> flags) {
        boolean garbage = contender != Contender.UMEM && contender.library().isEmpty();
        return new JmhTask(
                WorkloadBenchmark.class,
                "round",
                Map.of("workload", workload, "contender", contender.name()),
                garbage ? Stream.concat(flags.stream(), WITH_GARBAGE.stream()).toList() : flags);
    }

    @Override
    public Map<String, Double> run(Effort effort) throws IOException {
        return measure(options(effort));
    }

    @Override
    public Map<String, Double> run(Effort effort, Turns turns) throws IOException {
        try (Turns.Line line = turns.open()) {
            return measure(options(effort).jvmArgsAppend(line.flag()).addProfiler(TurnTaker.class));
        }
    }

    private static Map<String, Double> measure(ChainedOptionsBuilder options) throws IOException {
        RunResult result;
        try {
            result = new Runner(options.build()).runSingle();
        } catch (RunnerException e) {
            throw new IOException(reason(e), e);
        }
        List<Double> times = new ArrayList<>();
        List<Double> garbage = new ArrayList<>();
        for (IterationResult iteration : result.getAggregatedResult().getIterationResults()) {
            times.add(iteration.getPrimaryResult().getScore());
            garbage.add(Objects.requireNonNull(iteration.getSecondaryResults().get(GarbageProfiler.LABEL))
                    .getScore());
        }
        return Map.of(
                FASTEST_TIME,
                Estimate.of(times).low(),
                TIME,
                Math.exp(times.stream().mapToDouble(Math::log).average().orElseThrow()),
                GARBAGE,
                Estimate.of(garbage).value());
    }

    private ChainedOptionsBuilder options(Effort effort) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .forks(1)
                .warmupIterations(WARMUP_ITERATIONS)
                .jvmArgs(Stream.of(Child.QUIET_FLAGS, Child.HEAP_FLAGS, flags, effort.jvmFlags())
                        .flatMap(List::stream)
                        .toArray(String[]::new))
                .addProfiler(GarbageProfiler.class)
                .shouldFailOnError(true)
                .verbosity(effort.verbose() ? VerboseMode.NORMAL : VerboseMode.SILENT);
        parameters.forEach(options::param);
        effort.profilers().forEach(options::addProfiler);
        long warmup = effort.warmupMillis();
        int stretch = 1;
        String name = parameters.get("workload");
        if (name != null) {
            Workload workload = Workload.named(name);
            options.operationsPerInvocation(workload.operations());
            warmup *= workload.warmupFactor();
            stretch = workload.operations() > LONG_ROUND ? LONG_ROUND_STRETCH : 1;
        }
        return options.warmupTime(TimeValue.milliseconds(Math.ceilDiv(warmup, WARMUP_ITERATIONS)))
                .measurementIterations(Math.ceilDiv(effort.iterations(), Math.ceilDiv(stretch, 2)))
                .measurementTime(TimeValue.milliseconds((long) effort.iterationMillis() * stretch));
    }

    /** Digs out what the fork threw, which JMH keeps as a suppressed exception. */
    private static String reason(Throwable failure) {
        Throwable inner = failure.getSuppressed().length > 0 ? failure.getSuppressed()[0] : failure.getCause();
        return inner == null ? failure + " (--verbose shows the fork's output)" : reason(inner);
    }
}
