package io.umem.tests.race;

import io.umem.Umem;
import io.umem.internal.NativeMemory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/**
 * Owners run loops that the compiler has had time to flatten, while the main thread takes their bins again and again.
 * The loops have no exit and no synchronization of their own, so only the allocator can tell them that it has closed.
 */
final class HotLoops {
    private static final long SIZE = 64;
    private static final int WARM_UP_CALLS = 3000;

    private final Umem umem =
            Umem.builder().ignoreEnvironment().reapInterval(Duration.ZERO).build();

    /** Keeps the compiler from answering the read of a stamp with what it has just stored. */
    private final long unknownZero = umem.stats().usedBytes();

    private interface Spin {
        void run(HotLoops loops, long firstStamp, long rounds);
    }

    private HotLoops() {}

    /** Takes the reaps for each loop. Prints how each loop ended, and then the state of the books. */
    public static void main(String[] args) throws InterruptedException {
        int reaps = Integer.parseInt(args[0]);
        new HotLoops().race(reaps, List.of(HotLoops::onePair));
        new HotLoops().race(reaps, List.of(HotLoops::nestedPairs));
        new HotLoops().race(reaps, List.of(HotLoops::varyingSizes, HotLoops::nestedPairs));
    }

    private void race(int reaps, List<Spin> loops) throws InterruptedException {
        CountDownLatch warm = new CountDownLatch(loops.size());
        List<Thread> owners = new ArrayList<>();
        for (Spin loop : loops) {
            long firstStamp = (owners.size() + 1L) << 56;
            owners.add(Thread.ofPlatform()
                    .daemon()
                    .start(() -> own(rounds -> loop.run(this, firstStamp, rounds), warm)));
        }
        warm.await();
        for (long reap = 0; reap < reaps; reap++) {
            umem.reap();
            useWhatWasTaken(reap);
        }
        umem.close();
        for (Thread owner : owners) {
            owner.join();
        }
        System.out.println("used " + umem.stats().usedBytes() + ", reserved "
                + umem.stats().reservedBytes() + ", errors " + umem.inspector().recentErrors());
    }

    /** Warms up undisturbed, so that the loop is compiled with a profile in which it never misses. */
    private static void own(LongConsumer loop, CountDownLatch warm) {
        try {
            try {
                for (int call = 0; call < WARM_UP_CALLS; call++) {
                    loop.accept(200);
                }
            } finally {
                warm.countDown();
            }
            while (true) {
                loop.accept(1 << 20);
            }
        } catch (IllegalStateException e) {
            System.out.println(e.getMessage());
        }
    }

    /** The slabs hand out their lowest blocks first, which are those that the owners have just lost. */
    private void useWhatWasTaken(long stamp) {
        long[] blocks = LongStream.range(0, 4).map(i -> take(SIZE, stamp + i)).toArray();
        for (int i = 0; i < blocks.length; i++) {
            give(blocks[i], SIZE, stamp + i);
        }
    }

    private void onePair(long firstStamp, long rounds) {
        for (long stamp = firstStamp; stamp < firstStamp + rounds; stamp++) {
            give(take(SIZE, stamp), SIZE, stamp);
        }
    }

    private void nestedPairs(long firstStamp, long rounds) {
        for (long stamp = firstStamp; stamp < firstStamp + rounds; stamp++) {
            long outer = take(SIZE, stamp);
            try {
                give(take(SIZE, ~stamp), SIZE, ~stamp);
            } finally {
                give(outer, SIZE, stamp);
            }
        }
    }

    private void varyingSizes(long firstStamp, long rounds) {
        long size = SIZE;
        long held = take(size, firstStamp);
        long stamp = firstStamp;
        try {
            while (stamp < firstStamp + rounds) {
                long nextSize = 8 + ((stamp * 0x9E3779B97F4A7C15L) >>> 57);
                long next = take(nextSize, stamp + 1);
                give(held, size, stamp++);
                held = next;
                size = nextSize;
            }
        } finally {
            give(held, size, stamp);
        }
    }

    private long take(long size, long stamp) {
        long block = umem.alloc(size);
        NativeMemory.putLong(block, stamp);
        return block;
    }

    private void give(long block, long size, long stamp) {
        if (NativeMemory.getLong(block + unknownZero) != stamp) {
            throw new AssertionError("block 0x" + Long.toHexString(block) + " was issued twice, or purged");
        }
        umem.free(block, size);
    }
}
