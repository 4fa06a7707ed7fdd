package io.umem.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.OperatingSystemMXBean;
import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.MimallocOwnership;
import io.umem.bench.probe.ProgramProbe;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RunTest {
    private static final Effort BRIEF = new Effort(3, 1, 1, 1, List.of(), List.of(), false);

    @Test
    void eachForkRunsEveryJobAloneAndAFailureLeavesTheRestStanding() throws InterruptedException {
        AtomicInteger running = new AtomicInteger();
        AtomicInteger runs = new AtomicInteger();
        Function<String, Job> job = name -> new Job("pair", name, effort -> {
            int others = running.getAndIncrement();
            int fork = runs.getAndIncrement() / 3;
            running.decrementAndGet();
            if (name.equals("broken")) {
                throw new IOException("it crashed");
            }
            return Map.of(Task.TIME, 100.0 * others + fork);
        });
        ByteArrayOutputStream progress = new ByteArrayOutputStream();
        Schedule schedule = new Schedule(BRIEF, new PrintStream(progress, true, StandardCharsets.UTF_8));

        List<Job> jobs = Stream.of("a", "broken", "b").map(job).toList();
        Results results = new Results(jobs);

        for (int fork = 0; fork < 3; fork++) {
            schedule.runFork("test", jobs, Pace.FORKED, results);
        }

        assertThat(results.get("pair", "a", Task.TIME)).isEqualTo(new Estimate(1, 0, 2));
        assertThat(results.get("pair", "b", Task.TIME)).isEqualTo(new Estimate(1, 0, 2));
        assertThat(results.time("pair", "broken")).isNaN();
        assertThat(schedule.failures()).isEqualTo(3);
        assertThat(progress.toString(StandardCharsets.UTF_8)).contains("FAILED: it crashed");
    }

    @Test
    void aJobStartsWhenTheOneBeforeItIdlesButNotIfThatHoldsAllTheMemory() throws InterruptedException {
        assumeTrue(
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize() >= 4L << 30);
        List<String> events = new CopyOnWriteArrayList<>();
        Semaphore secondStarted = new Semaphore(0);
        List<Job> jobs = List.of(
                idling("first", 1, events, secondStarted::acquireUninterruptibly),
                idling("second", 1, events, secondStarted::release),
                idling("huge", Integer.MAX_VALUE, events, () -> {}),
                idling("last", 1, events, () -> {}));

        new Schedule(BRIEF, new PrintStream(OutputStream.nullOutputStream(), true, StandardCharsets.UTF_8))
                .runFork("test", jobs, Pace.IDLING, new Results(jobs));

        assertThat(events)
                .startsWith("first works", "second works")
                .endsWith("huge works", "huge ends", "last works", "last ends");
    }

    private static Job idling(String name, int gibibytes, List<String> events, Runnable wait) {
        return new Job("row", name, new Task() {
            @Override
            public Map<String, Double> run(Effort effort) {
                throw new AssertionError("it was given no way to say that it idles");
            }

            @Override
            public Map<String, Double> runThenIdle(Effort effort, Runnable whenIdle) {
                events.add(name + " works");
                whenIdle.run();
                wait.run();
                events.add(name + " ends");
                return Map.of();
            }

            @Override
            public int gibibytes() {
                return gibibytes;
            }
        });
    }

    @Test
    void manyJobsTakeTurnsRowByRow() {
        List<Job> jobs = IntStream.range(0, 14)
                .mapToObj(i -> new Job("row" + i % 2, "column" + i, effort -> Map.of()))
                .toList();

        assertThat(Schedule.groups(jobs.subList(0, 12))).hasSize(1);
        assertThat(Schedule.groups(jobs))
                .extracting(group -> group.stream().map(Job::row).distinct().toList())
                .containsExactly(List.of("row0"), List.of("row1"));
    }

    @Test
    void eachForkBeginsARowWithAnotherJob() {
        List<Job> jobs = IntStream.range(0, 5)
                .mapToObj(i -> new Job("row" + i / 3, "column" + i, effort -> Map.of()))
                .toList();

        assertThat(Schedule.rotated(jobs, 1)).map(jobs::indexOf).containsExactly(1, 2, 0, 4, 3);
        assertThat(Schedule.rotated(jobs, 2)).map(jobs::indexOf).containsExactly(2, 0, 1, 3, 4);
    }

    @Test
    void aForkThatAsksForItsNextTurnGoesBehindThoseWhoWait() throws Exception {
        Turns turns = new Turns();
        List<String> order = new CopyOnWriteArrayList<>();
        turns.take();
        Thread other = Thread.ofPlatform().start(() -> {
            turns.take();
            order.add("other");
            turns.give();
        });
        while (other.getState() != Thread.State.WAITING) {
            Thread.onSpinWait();
        }
        try (Turns.Line line = turns.open();
                SocketChannel fork = SocketChannel.open(UnixDomainSocketAddress.of(line.path()))) {
            order.add("first iteration");
            fork.write(ByteBuffer.allocate(1));
            assertThat(fork.read(ByteBuffer.allocate(1))).isOne();
            order.add("second iteration");
        }

        assertThat(order).containsExactly("first iteration", "other", "second iteration");
    }

    @Test
    void aProgramLetsAWaitingJobRunBeforeItEnds() throws Exception {
        Turns turns = new Turns();
        AtomicBoolean otherRan = new AtomicBoolean();
        turns.take();
        Thread other = Thread.ofPlatform().daemon().start(() -> {
            turns.take();
            otherRan.set(true);
            turns.give();
        });
        while (other.getState() != Thread.State.WAITING) {
            Thread.onSpinWait();
        }
        Task program = new ProgramTask(new ProbeTask(ProgramProbe.class, "zeroed", "umem"));

        assertThat(program.run(new Effort(1, 1, 1, 1, List.of(), List.of(), false), turns))
                .containsKey(Task.TIME);
        assertThat(otherRan).isTrue();
    }

    @Test
    void aRatioIsThatOfTheTimesAsTheyAreShown() {
        Job base = new Job("pair", "base", effort -> Map.of());
        Job peer = new Job("pair", "peer", effort -> Map.of());
        Results results = new Results(List.of(base, peer));
        for (double[] fork : new double[][] {{10.04, 19.96}, {9, 40}, {30, 15}}) {
            results.add(base, Map.of(Task.TIME, fork[0]));
            results.add(peer, Map.of(Task.TIME, fork[1]));
        }

        assertThat(results.ratio("pair", "peer", "base")).isEqualTo(2);
    }

    @ParameterizedTest
    @EnumSource
    void aPeerIsTheLibraryThatItClaimsToBeOrIsNamedWithItsPackage(CLibrary library) throws Exception {
        Peers peers = new Peers();

        Optional<String> obstacle = peers.obstacle(new Job("pair", "peer", Optional.of(library), effort -> Map.of()));

        if (obstacle.isPresent()) {
            assertThat(obstacle.get()).endsWith(library.source());
        } else {
            assertThat(peers.found()).singleElement().asString().endsWith(", " + library.file());
        }
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void theBundledMimallocIsVersionThreeAndOwnsTheBlocksThatAreMeasured() throws Exception {
        assertThat(Child.output(Child.java(List.of(), MimallocOwnership.class, List.of())))
                .satisfiesExactly(
                        identity -> assertThat(identity).startsWith("3."),
                        owned -> assertThat(owned).isEqualTo("malloc true, calloc true, realloc true, an arena false"));
    }

    @Test
    void theCDriverIsSkippedWithNoCompiler() throws InterruptedException {
        assertThat(new CDriverTask("pair", "/no/such/cc").obstacle())
                .get()
                .asString()
                .contains("no C compiler", "gcc");
    }

    @Test
    void theCDriverCompilesAndRuns() throws Exception {
        Job job = new Job("churn", Contender.MIMALLOC, new CDriverTask("churn"));
        Optional<String> obstacle = new Peers().obstacle(job);
        assumeTrue(obstacle.isEmpty(), obstacle.orElse(""));

        assertThat(job.task().run(BRIEF)).containsOnlyKeys(Task.TIME, Task.FASTEST_TIME);
    }
}
