package io.umem.tests.race;

import io.umem.slab.engine.AbstractUmem;

/** Bins that change hands although their owner takes no lock. */
public final class ThreadCacheRaces {
    private static final long SIZE = 64;

    private ThreadCacheRaces() {}

    /** A reap takes the bin of a live owner in the middle of a push or a pop, and the blocks go to another thread. */
    public static class Eviction extends Race {
        public Eviction() {
            super("");
        }

        @Override
        public void prepare() {
            a.take(4, SIZE);
            a.free(2);
        }

        @Override
        public void first() {
            repeat(() -> {
                a.take(SIZE);
                a.free(2);
                a.take(SIZE);
            });
        }

        @Override
        public void second() {
            takeBins();
            b.take(2, SIZE);
        }

        void takeBins() {
            umem.reap();
        }
    }

    /** Maintenance has found the bin idle once, and the owner wakes up as it looks again. */
    public static final class IdleEviction extends Eviction {
        @Override
        public void prepare() {
            super.prepare();
            takeBins();
        }

        @Override
        void takeBins() {
            ((AbstractUmem) umem).engine().tick();
        }
    }

    /** Two new threads may adopt the cache of a dead one while a reap sweeps it. */
    public static final class SweepAndAdoption extends Race {
        public SweepAndAdoption() throws InterruptedException {
            super("");
            Thread mortal = Thread.ofPlatform().start(() -> {
                c.take(4, SIZE);
                c.free(3);
            });
            mortal.join();
        }

        @Override
        public void first() {
            a.take(2, SIZE);
        }

        @Override
        public void second() {
            umem.reap();
        }

        @Override
        public void third() {
            c.free(1);
            c.take(SIZE);
        }
    }

    /** A thread whose share is used up empties one bin to make room for another, while a reap wants them both. */
    public static final class TradeAndEviction extends Race {
        public TradeAndEviction() {
            super("perthread_cache=8k");
        }

        @Override
        public void prepare() {
            for (long size = 256; size <= 2048; size += 256) {
                a.take(8, size);
                a.free(8);
            }
        }

        @Override
        public void first() {
            repeat(() -> {
                a.take(2, SIZE);
                a.free(2);
            });
        }

        @Override
        public void second() {
            umem.reap();
        }
    }

    /** A large block goes from one thread's bin to the heap and on to another thread, while its owner wants it back. */
    public static final class LargeEviction extends Race {
        private static final long LARGE = 240 << 10;

        public LargeEviction() {
            super("");
        }

        @Override
        public void prepare() {
            a.take(2, LARGE);
            a.free(1);
        }

        @Override
        public void first() {
            repeat(() -> {
                a.take(LARGE);
                a.free(1);
            });
        }

        @Override
        public void second() {
            umem.reap();
            b.take(LARGE);
        }
    }
}
