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

    /** A second user of the stripe recalls the magazine that the first is working. */
    public static class Recall extends Race {
        private static final long BLOCK = 1024;

        public Recall() {
            super("concurrency=1,perthread_cache=8k");
        }

        @Override
        public void prepare() {
            a.take(64, BLOCK);
            a.free(60);
            require(umem.stats().threads().getFirst().cachedBytes() == 0, "the freed blocks are in no lent magazine");
        }

        @Override
        public void first() {
            repeat(() -> {
                a.take(BLOCK);
                a.free(2);
                a.take(BLOCK);
            });
        }

        @Override
        public void second() {
            b.take(2, BLOCK);
            b.free(1);
        }
    }

    /** The borrower, the recall and a reap all want the same magazine. */
    public static final class RecallAndEviction extends Recall {
        @Override
        public void third() {
            umem.reap();
        }
    }
}
