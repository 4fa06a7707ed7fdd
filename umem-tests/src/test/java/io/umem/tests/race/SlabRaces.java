package io.umem.tests.race;

import io.umem.slab.heap.Heap;

/** Hand-overs below the thread caches. */
public final class SlabRaces {
    /** Sixteen make a magazine. */
    private static final long BIG = 8192;

    private static final long LARGE = 240 << 10;
    private static final String NO_BINS = "perthread_cache=0";

    private SlabRaces() {}

    /** One stripe trades full magazines to the depot while another trades for them, and a reap condemns them. */
    public static class DepotExchange extends Race {
        public DepotExchange() {
            this(2);
        }

        DepotExchange(int stripes) {
            super(NO_BINS + ",concurrency=" + stripes);
        }

        @Override
        public void prepare() {
            a.take(35, BIG);
            a.free(32);
        }

        @Override
        public void first() {
            a.free(2);
            repeat(() -> {
                a.take(BIG);
                a.free(1);
            });
        }

        @Override
        public void second() {
            repeat(() -> {
                b.take(2, BIG);
                b.free(2);
            });
        }

        @Override
        public void third() {
            umem.reap();
        }
    }

    /** Two threads work the same stripe. */
    public static final class SharedStripe extends DepotExchange {
        public SharedStripe() {
            super(1);
        }

        @Override
        public void third() {}
    }

    /** Slabs are entered in the page map, which has to grow for it, while frees look others up with no lock. */
    public static class PageMapGrowth extends Race {
        private long oldBlock;
        private long newBlock;
        private long otherNewBlock;

        public PageMapGrowth() {
            this("");
        }

        PageMapGrowth(String debug) {
            super("", debug);
        }

        @Override
        public void prepare() {
            oldBlock = a.take(64);
            a.take(2, 64);
            a.take(LARGE); // the rest of the first span
            a.passAllTo(c);
            a.take(64);
        }

        @Override
        public void first() {
            repeat(() -> {
                a.free(1);
                a.take(64);
            });
        }

        @Override
        public void second() {
            newBlock = b.take(128);
            b.free(1);
        }

        @Override
        public void third() {
            c.free(1);
            otherNewBlock = c.take(256);
        }

        @Override
        void conclude() {
            require(collides(newBlock) || collides(otherNewBlock), "no new slab made the page map grow");
        }

        private boolean collides(long block) {
            return (block ^ oldBlock) % ScrubbingBackend.STRIDE >> Heap.UNIT_SHIFT == 0;
        }
    }

    /** The same in an exact cache, whose frees also look up their state bytes. */
    public static final class ExactPageMapGrowth extends PageMapGrowth {
        public ExactPageMapGrowth() {
            super("lite");
        }
    }

    /** A reap purges the free pages of a slab and of a span while they are being handed out again. */
    public static final class PurgeAndAllocation extends Race {
        public PurgeAndAllocation() {
            super("nomagazines");
        }

        @Override
        public void prepare() {
            c.take(BIG); // keeps the slab alive
            a.take(LARGE);
            a.take(3, BIG);
            a.free(4);
        }

        @Override
        public void first() {
            repeat(() -> {
                a.take(2, BIG);
                a.free(2);
            });
        }

        @Override
        public void second() {
            umem.reap();
        }

        @Override
        public void third() {
            c.take(LARGE);
        }
    }
}
