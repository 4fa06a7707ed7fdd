package io.umem.bench.workload;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Several loops at once, each on a thread of its own. A round ends when the slowest has done its share. */
final class Lanes implements Loop {
    private record Lane(ExecutorService executor, Loop loop) {}

    private final List<Lane> lanes = new ArrayList<>();
    private final int roundsEach;

    /**
     * Starts each loop on its lane's executor, which decides whether the thread is kept or is new every round.
     *
     * @param roundsEach the rounds of each loop that make one round of the whole
     */
    Lanes(int count, int roundsEach, Supplier<ExecutorService> executors, Supplier<Loop> loops) {
        this.roundsEach = roundsEach;
        for (int i = 0; i < count; i++) {
            ExecutorService executor = executors.get();
            lanes.add(new Lane(
                    executor, CompletableFuture.supplyAsync(loops, executor).join()));
        }
    }

    @Override
    public void round() {
        onEveryLane(loop -> {
            for (int i = 0; i < roundsEach; i++) {
                loop.round();
            }
        });
    }

    @Override
    public void close() {
        onEveryLane(Loop::close);
        lanes.forEach(lane -> lane.executor.close());
    }

    private void onEveryLane(Consumer<Loop> action) {
        List<CompletableFuture<Void>> running = new ArrayList<>();
        for (Lane lane : lanes) {
            running.add(CompletableFuture.runAsync(() -> action.accept(lane.loop), lane.executor));
        }
        running.forEach(CompletableFuture::join);
    }
}
