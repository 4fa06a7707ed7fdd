package io.umem.cli.stress;

import static io.umem.internal.Text.bytes;
import static io.umem.internal.Text.count;

import io.umem.Umem;
import io.umem.UmemStats;
import io.umem.cli.console.Subcommand;
import io.umem.malloc.Malloc;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs a {@link Market}, with progress on standard error and the counts on standard output. */
@Command(
        name = "stress",
        sortOptions = false,
        description = {
            "Trade checked blocks among threads that come and go.",
            "The allocator has " + StressCommand.OPTIONS + ", which UMEM_OPTIONS overrides; UMEM_DEBUG applies too."
                    + " The exit status is 1 if a fault is found."
        })
public final class StressCommand extends Subcommand {
    static final String OPTIONS = "max_memory=64m,reap_interval=1";

    @Option(names = "--seconds", paramLabel = "N", description = "Stop after this time (default: 10).")
    @Nullable
    Integer seconds;

    @Option(names = "--operations", paramLabel = "N", description = "Stop after this many operations instead.")
    @Nullable
    Long operations;

    @Option(names = "--threads", paramLabel = "N", description = "Threads at work at once (default: 4 a core).")
    int threads = 4 * Runtime.getRuntime().availableProcessors();

    @Option(names = "--seed", paramLabel = "N", description = "Repeat an earlier run's choices (default: random).")
    long seed = ThreadLocalRandom.current().nextLong(1_000_000_000);

    StressCommand() {}

    @Override
    public Integer call() throws InterruptedException {
        long budget = operations == null ? Long.MAX_VALUE : operations;
        int defaultSeconds = operations == null ? 10 : Integer.MAX_VALUE;
        Duration time = Duration.ofSeconds(seconds == null ? defaultSeconds : seconds);
        require(budget > 0 && time.isPositive(), "--seconds and --operations must be at least 1");
        require(threads > 0 && threads <= 10_000, "--threads must be from 1 to 10000");
        try (Umem umem = Umem.builder().options(OPTIONS).build()) {
            UmemStats stats = umem.stats();
            out().printf(
                            "Seed %s, %s, %s backend, limit %s, process %s.%n",
                            seed,
                            count(threads, "thread"),
                            stats.backend(),
                            bytes(stats.maxMemory()),
                            ProcessHandle.current().pid());
            Market market = new Market(umem, Malloc.over(umem));
            Throwable fault = market.run(seed, threads, budget, time, elapsed -> showProgress(market, elapsed));
            market.tally.table().print(out());
            if (fault != null) {
                out().println("FAILED with seed " + seed + ": " + fault.getMessage());
                fault.printStackTrace(err());
                return FINDING;
            }
            stats = umem.stats();
            out().printf(
                            "Passed: every block intact, verify() clean, none left. Committed: %s at the peak, %s now.%n",
                            bytes(stats.peakCommittedBytes()), bytes(stats.committedBytes()));
            return OK;
        }
    }

    /** Prints each second at first, and then each tenth. */
    private void showProgress(Market market, Duration elapsed) {
        long second = elapsed.toSeconds();
        if (second <= 10 || second % 10 == 0) {
            UmemStats stats = market.umem.stats();
            err().printf(
                            "%5s s %15s operations %10s used %10s committed %9s refused%n",
                            second,
                            count(market.tally.operations.sum()),
                            bytes(stats.usedBytes()),
                            bytes(stats.committedBytes()),
                            count(market.tally.refusals.sum()));
        }
    }
}
