package io.umem.slab.thread;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import io.umem.slab.depot.Depot;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabRig;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Thread caches over imaginary memory, used as the engine uses them, with a handshake that the test can act in. */
abstract class ThreadRig extends SlabRig {
    private final AtomicLong someBlock = new AtomicLong();

    final Worker other = new Worker();
    int handshakes;
    Runnable onHandshake = () -> {};
    ThreadCaches threads;
    private int nextKey = Bins.FIRST_KEY;

    /** Makes the caches anew, with the options as they now are. */
    @BeforeEach
    final void start() {
        if (threads != null) {
            threads.close();
            use(backend, limit);
        }
        threads = new ThreadCaches(settings(), heap, () -> now);
        threads.setHandshake(() -> {
            handshakes++;
            onHandshake.run();
        });
    }

    @AfterEach
    final void theBudgetsAddUp() {
        onHandshake = () -> {};
        try (other) {
            assertThat(threads.verify()).isEmpty();
            threads.close();
            assertThat(threads.verify()).isEmpty();
        }
    }

    /** Sets {@code perthread_cache}. */
    void startWithMaximum(long bytes) {
        perThread = bytes;
        perThreadIsSet = true;
        start();
    }

    Supply supply(long size) {
        return supply(nextKey++, size, false);
    }

    Supply supply(int key, long size, boolean exact) {
        return new Supply(layer(shape(size, 8, 1, key, exact)), new Depot(size, false, 3), false);
    }

    /** Runs what a miss would, under the lock of the cache that serves the current thread. */
    <T> T locked(boolean allocating, T ifThereIsNone, Function<ThreadCache, T> miss) {
        ThreadCache cache = threads.lock(allocating ? Bins.NONE : someBlock.incrementAndGet());
        if (cache == null) {
            return ifThereIsNone;
        }
        try {
            return miss.apply(cache);
        } finally {
            cache.unlock();
        }
    }

    /** Returns the cache that serves the current thread, or null. */
    ThreadCache own() {
        return locked(false, null, cache -> cache);
    }

    int capacity(Supply supply) {
        Bin bin = own().area.find(supply.shape.key());
        return bin == null ? 0 : bin.capacity;
    }

    long[] area() {
        return ThreadTable.find(threads.salt());
    }

    long pop(long[] area, Supply supply) {
        long block = Bins.pop(area, supply.shape.key(), supply.shape.exact());
        return block >= 0 ? block : threads.tookEffect(area) ? hold(supply, -block) : Bins.NONE;
    }

    boolean push(long[] area, Supply supply, long block) {
        int outcome = Bins.push(area, supply.shape.key(), supply.shape.exact(), supply.slabs.slabOf(block), block);
        if (outcome == Bins.IN_DOUBT && !threads.tookEffect(area)) {
            hold(supply, block);
            return false;
        }
        return outcome != Bins.REFUSED;
    }

    /** Returns a block from a bin, or 0. */
    long alloc(Supply supply) {
        long block = pop(area(), supply);
        return block != Bins.NONE ? block : locked(true, Bins.NONE, cache -> cache.alloc(supply));
    }

    /** Returns whether a bin took the block. */
    boolean free(Supply supply, long block) {
        Slab slab = supply.slabs.slabOf(block);
        return push(area(), supply, block) || locked(false, false, cache -> cache.free(supply, slab, block));
    }

    /** Returns a block that has been in no bin. */
    long fromSlab(Supply supply) {
        return hold(supply, supply.slabs.takeOne());
    }

    /** Allocates blocks and frees them again, through the bins as far as they will serve. */
    void cycle(Supply supply, int count) {
        long[] blocks = new long[count];
        for (int i = 0; i < count; i++) {
            blocks[i] = alloc(supply);
            blocks[i] = blocks[i] != Bins.NONE ? blocks[i] : fromSlab(supply);
        }
        for (long block : blocks) {
            if (!free(supply, block)) {
                supply.slabs.giveOne(block);
            }
        }
    }

    /** Returns the blocks in the bins of all threads. It pauses them. */
    List<Long> cached(Supply supply) {
        List<Long> blocks = new ArrayList<>();
        try (Pause pause = threads.pause()) {
            pause.forEachBlock(supply, blocks::add);
        }
        return blocks;
    }

    /** Returns how many blocks are in bins, and disturbs none. */
    int inBins(Supply supply) {
        int[] sum = new int[1];
        threads.forEachBin(null, (_, each, blocks, _) -> sum[0] += each.equals(supply) ? blocks : 0);
        return sum[0];
    }

    void assertEachBlockIsInOnePlace(Supply supply, List<Long> held) {
        List<Long> free = cached(supply);
        supply.depot.inspect(blocks -> Arrays.stream(blocks).forEach(free::add));
        List<Long> all = Stream.concat(held.stream(), free.stream()).toList();
        assertThat(all.stream().distinct().filter(supply.slabs::isTaken).count())
                .isEqualTo(all.size())
                .isEqualTo(supply.slabs.totals().taken());
        if (supply.shape.exact()) {
            assertThat(all.stream().filter(supply.slabs::mayBeHeld).toList()).isEqualTo(held);
        }
    }

    private static long hold(Supply supply, long block) {
        supply.slabs.slabOf(block).setHeld(block, true);
        return block;
    }
}
