package io.umem.malloc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random sequences of calls, against a model that knows what each live block holds. */
class MallocModelTest {
    enum CFunction {
        MALLOC,
        CALLOC,
        MEMALIGN,
        REALLOC,
        FREE
    }

    /** {@code pick} chooses the alignment or the live block. */
    record Step(CFunction call, long size, int pick) {}

    @Provide
    Arbitrary<List<Step>> steps() {
        Arbitrary<Long> sizes = Arbitraries.of(40L, 40L, 1024L, 1024L, 20_000L, 400_000L)
                .flatMap(most -> Arbitraries.longs().between(1, most));
        return Combinators.combine(
                        Arbitraries.of(CFunction.class),
                        sizes,
                        Arbitraries.integers().between(0, 1000))
                .as(Step::new)
                .list()
                .ofMinSize(50)
                .ofMaxSize(300);
    }

    @Provide
    Arbitrary<String> modes() {
        return Arbitraries.of(MallocRig.modes());
    }

    @Property(tries = 60, seed = "7")
    void blocksKeepTheirContentsAndNeverOverlap(
            @ForAll("steps") List<Step> steps, @ForAll("modes") String mode, @ForAll boolean tuned) {
        try (MallocRig heap = MallocRig.open("", mode)) {
            if (tuned) {
                heap.c().mallopt(MalloptCommand.M_MXFAST, 500);
                heap.c().mallopt(MalloptCommand.M_GRAIN, 48);
                heap.c().mallopt(MalloptCommand.M_KEEP, 1);
            }
            Expectation model = new Expectation(heap);
            steps.forEach(model::apply);

            Mallinfo info = heap.info();
            assertThat(info.usmblks() + info.uordblks()).isGreaterThanOrEqualTo(model.bytes());
            assertThat(info.smblks() + info.ordblks()).isGreaterThanOrEqualTo(model.live.size());
            model.freeAll();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void threadsShareAFamily(boolean keep) throws Exception {
        try (MallocRig heap = MallocRig.open();
                ExecutorService threads = Executors.newFixedThreadPool(4)) {
            if (keep) {
                heap.c().mallopt(MalloptCommand.M_KEEP, 1);
            }
            List<Callable<Expectation>> runs = IntStream.range(0, 4)
                    .<Callable<Expectation>>mapToObj(seed -> () -> run(heap, new SplittableRandom(seed)))
                    .toList();
            for (Future<Expectation> run : threads.invokeAll(runs)) {
                run.get().freeAll();
            }
        }
    }

    private static Expectation run(MallocRig heap, SplittableRandom random) {
        Expectation model = new Expectation(heap);
        for (int i = 0; i < 5000; i++) {
            CFunction call = model.live.size() > 100
                    ? CFunction.FREE
                    : CFunction.values()[random.nextInt(CFunction.values().length)];
            model.apply(new Step(call, 1 + random.nextLong(1L << random.nextInt(19)), random.nextInt(1000)));
        }
        return model;
    }

    private static final class Expectation {
        record Filling(long size, int seed) {}

        final NavigableMap<Long, Filling> live = new TreeMap<>();
        private final MallocRig heap;
        private final Malloc c;
        private int seed;

        Expectation(MallocRig heap) {
            this.heap = heap;
            this.c = heap.c();
        }

        void apply(Step step) {
            long size = step.size();
            switch (step.call()) {
                case MALLOC -> add(c.malloc(size), size, 8);
                case CALLOC -> {
                    long block = c.calloc(size, 1);
                    heap.assertZero(block, size);
                    add(block, size, 8);
                }
                case MEMALIGN -> {
                    long alignment = 8L << (step.pick() % 15);
                    add(c.memalign(alignment, size), size, alignment);
                }
                case REALLOC -> {
                    Map.Entry<Long, Filling> old = take(step.pick());
                    long block = c.realloc(old.getKey(), size);
                    heap.assertFilled(
                            block,
                            Math.min(size, old.getValue().size()),
                            old.getValue().seed());
                    add(block, size, 8);
                }
                case FREE -> c.free(take(step.pick()).getKey());
            }
        }

        private void add(long block, long size, long alignment) {
            long usable = c.usableSize(block);
            assertThat(usable).isGreaterThanOrEqualTo(size);
            assertThat(block % alignment).isZero();
            Map.Entry<Long, Filling> below = live.floorEntry(block + usable - 1);
            if (below != null) {
                assertThat(below.getKey() + below.getValue().size()).isLessThanOrEqualTo(block);
            }
            heap.fill(block, usable, ++seed);
            live.put(block, new Filling(usable, seed));
        }

        /** Checks and forgets a live block; with none, it returns {@code NULL}. */
        private Map.Entry<Long, Filling> take(int pick) {
            if (live.isEmpty()) {
                return Map.entry(0L, new Filling(0, 0));
            }
            long block = new ArrayList<>(live.keySet()).get(pick % live.size());
            Filling contents = live.remove(block);
            heap.assertFilled(block, contents.size(), contents.seed());
            return Map.entry(block, contents);
        }

        long bytes() {
            return live.values().stream().mapToLong(Filling::size).sum();
        }

        void freeAll() {
            while (!live.isEmpty()) {
                c.free(take(0).getKey());
            }
        }
    }
}
