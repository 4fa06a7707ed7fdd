package io.umem.slab.slabs;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import io.umem.slab.heap.Purge;
import io.umem.slab.sync.Mutex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The slabs of one cache, under one lock. A slab goes back to the heap as soon as it is empty. */
@SuppressWarnings({"GuardedBy", "ReferenceEquality"}) // layers and lists are told apart by identity
public final class SlabLayer {
    /** How many slabs are out of use at a time, so that their free pages can go in one call. */
    private static final int SLABS_PURGED_TOGETHER = 16;

    private final Mutex lock = new Mutex();
    private final BlockShape shape;
    private final SlabFactory factory;
    private final Object cache;
    private final Consumer<UmemException> faults;

    /** A slab that stops being full goes to the back, which gives it time to empty. */
    @GuardedBy("lock")
    private final SlabList partial = new SlabList();

    /**
     * The slabs that a tick or a purge found half free. They are used only when no partial one is left, or a little work
     * would go round them all and commit their pages again.
     */
    @GuardedBy("lock")
    private final SlabList resting = new SlabList();

    /** The slabs whose next block needs a page that the limit refused. They are tried last, until a block comes back. */
    @GuardedBy("lock")
    private final SlabList starved = new SlabList();

    @GuardedBy("lock")
    private final SlabList full = new SlabList();

    /** The slabs whose free pages are being purged, from which no block may be taken meanwhile. */
    @GuardedBy("lock")
    private final SlabList purging = new SlabList();

    @GuardedBy("lock")
    private final long[] single = new long[1];

    @GuardedBy("lock")
    private long slabs;

    @GuardedBy("lock")
    private long bytes;

    @GuardedBy("lock")
    private long blocks;

    @GuardedBy("lock")
    private long taken;

    @GuardedBy("lock")
    private long created;

    @GuardedBy("lock")
    private int epoch;

    /** The heap's count of refills at the last purge. */
    @GuardedBy("lock")
    private int refills;

    @GuardedBy("lock")
    private boolean closed;

    /** A snapshot of the counters. */
    public record Totals(long slabs, long bytes, long blocks, long taken, long created) {}

    /**
     * Makes a layer with no slabs.
     *
     * @param cache what the layer belongs to, for those who come to it from an address
     * @param faults hears, under the lock, of blocks that come back twice
     */
    public SlabLayer(BlockShape shape, SlabFactory factory, Object cache, Consumer<UmemException> faults) {
        this.shape = shape;
        this.factory = factory;
        this.cache = cache;
        this.faults = faults;
    }

    public BlockShape shape() {
        return shape;
    }

    public Object cache() {
        return cache;
    }

    /** Returns the slab of this layer in which a block may start at {@code address}. It takes no lock. */
    public @Nullable Slab slabOf(long address) {
        return factory.pageMap().find(address) instanceof Slab slab && slab.layer() == this ? slab : null;
    }

    /**
     * Takes up to {@code wanted} blocks, the lowest last, and returns how many: none only if memory is short or the
     * layer is closed. If it throws, it has taken none.
     */
    public int take(long[] out, int at, int wanted) {
        long cacheBytes;
        long ordinal;
        lock.lock();
        try {
            if (closed || nextToUse() != null || starved.first() != null) {
                return closed ? 0 : takeFromPartial(out, at, wanted);
            }
            cacheBytes = bytes;
            ordinal = created;
        } finally {
            lock.unlock();
        }
        Slab slab = factory.create(this, cacheBytes, ordinal); // with no lock, since the heap may have to grow
        if (slab == null) {
            return 0;
        }
        lock.lock();
        try {
            created++;
            count(slab, 1);
            partial.adopt(slab);
            return closed ? 0 : takeFrom(slab, out, at, wanted);
        } finally {
            file(slab);
            lock.unlock();
        }
    }

    /** Like {@link #take}, for one block; returns 0 for none. */
    public long takeOne() {
        long[] one = new long[1];
        return take(one, 0, 1) == 0 ? 0 : one[0];
    }

    /** Takes blocks back, and needs no Java heap. One that is not taken from this layer is reported and left out. */
    public void give(long[] blocks, int from, int to) {
        lock.lock();
        try {
            giveLocked(blocks, from, to);
        } finally {
            lock.unlock();
        }
    }

    public void giveOne(long address) {
        lock.lock();
        try {
            single[0] = address;
            giveLocked(single, 0, 1);
        } finally {
            lock.unlock();
        }
    }

    /** Returns whether {@code address} is the start of a block that is taken from this layer. */
    public boolean isTaken(long address) {
        Slab slab = slabOf(address);
        return slab != null && slab.isTaken(address);
    }

    /** Returns what the slab says of {@link Slab#mayBeHeld}, and is safe for an address that may be anyone's. */
    public boolean mayBeHeld(long address) {
        lock.lock(); // which keeps the slab, and so its state bytes, from going away
        try {
            Slab slab = slabOf(address);
            return slab != null && slab.mayBeHeld(address);
        } finally {
            lock.unlock();
        }
    }

    /** Purges free pages inside slabs: in all of them, or at a tick in those not taken from since the last. */
    public void purge(boolean all) {
        purge(toPurge(all), 0);
    }

    /** Purges free pages inside the slabs that are half free, for as long as over {@code goal} bytes are committed. */
    public void purgeSparse(long goal) {
        List<Slab> sparse = toPurge(true);
        sparse.removeIf(slab -> !slab.isHalfFree());
        purge(sparse.reversed(), goal); // Those at the back are the last to be filled again.
    }

    private void purge(List<Slab> chosen, long goal) {
        for (int from = 0; from < chosen.size(); from += SLABS_PURGED_TOGETHER) {
            purgeTogether(chosen.subList(from, Math.min(chosen.size(), from + SLABS_PURGED_TOGETHER)), goal);
        }
    }

    /** Makes every later {@link #take} come back empty, provided that no block is taken or {@code regardless}. */
    public boolean close(boolean regardless) {
        lock.lock();
        boolean closes = regardless || taken == 0;
        closed |= closes;
        lock.unlock();
        return closes;
    }

    public boolean isClosed() {
        lock.lock();
        boolean isClosed = closed;
        lock.unlock();
        return isClosed;
    }

    /** Returns how many slabs it has ever made. It needs no Java heap. */
    public long created() {
        lock.lock();
        long count = created;
        lock.unlock();
        return count;
    }

    public Totals totals() {
        lock.lock();
        try {
            return new Totals(slabs, bytes, blocks, taken, created);
        } finally {
            lock.unlock();
        }
    }

    /** Adds the invariants that do not hold to {@code problems}. */
    public void verify(List<UmemException> problems) {
        lock.lock();
        try {
            long[] sums = new long[4];
            for (SlabList list : List.of(partial, resting, starved, full, purging)) {
                for (Slab slab = list.first(); slab != null; slab = slab.next) {
                    String problem = slab.isFull() != (list == full) || (slab.taken() == 0 && list != purging)
                            ? "it is on the wrong list"
                            : slabOf(slab.addressOf(slab.count() - 1)) != slab
                                    ? "the page map does not lead to it"
                                    : slab.verify(factory.heap());
                    if (problem != null) {
                        problems.add(inconsistent(slab.start(), "a slab: " + problem));
                    }
                    sums[0]++;
                    sums[1] += slab.segment.size();
                    sums[2] += slab.count();
                    sums[3] += slab.taken();
                }
            }
            if (sums[0] != slabs || sums[1] != bytes || sums[2] != blocks || sums[3] != taken) {
                problems.add(inconsistent(
                        0,
                        "its " + sums[0] + " slabs have " + sums[3] + " of " + sums[2]
                                + " blocks taken, but its totals say " + slabs + ", " + taken + " and " + blocks));
            }
        } finally {
            lock.unlock();
        }
    }

    /** At the limit, the first slab may need a new page while a later one has a free block on a page that it holds. */
    private int takeFromPartial(long[] out, int at, int wanted) {
        Slab slab = nextToUse() != null ? nextToUse() : starved.first();
        for (; slab != null; slab = nextToUse()) {
            int n = takeFrom(slab, out, at, wanted);
            if (n > 0) {
                file(slab);
                return n;
            }
            starved.adopt(slab);
        }
        return 0;
    }

    private @Nullable Slab nextToUse() {
        return partial.first() != null ? partial.first() : resting.first();
    }

    private int takeFrom(Slab slab, long[] out, int at, int wanted) {
        int n = slab.take(out, at, wanted, factory.heap());
        if (n == 0 && wanted > 1) {
            n = slab.take(out, at, 1, factory.heap());
        }
        if (n == 0) {
            n = slab.takeCommitted(out, at, factory.heap());
        }
        taken += n;
        slab.epoch = epoch;
        return n;
    }

    private void giveLocked(long[] blocks, int from, int to) {
        for (int at = from; at < to; ) {
            Slab slab = slabOf(blocks[at]);
            int given = slab == null ? 0 : slab.give(blocks, at, to);
            if (slab == null || given == 0) {
                reportSecondCopy(blocks[at]);
            } else if (slab.list != purging) {
                file(slab);
            }
            taken -= given;
            at += Math.max(given, 1);
        }
    }

    /** Puts a slab on the list that suits it, or destroys it if it is empty. */
    private void file(Slab slab) {
        boolean rests = slab.list == resting || (slab.list == purging && slab.isHalfFree());
        SlabList list = slab.isFull() ? full : rests ? resting : partial;
        if (slab.taken() == 0) {
            SlabList.remove(slab);
            count(slab, -1);
            factory.destroy(slab);
        } else if (slab.list != list) {
            list.adopt(slab);
        }
    }

    private List<Slab> toPurge(boolean all) {
        List<Slab> chosen = new ArrayList<>();
        lock.lock();
        try {
            int seen = factory.heap().refills();
            for (SlabList list : List.of(partial, resting, starved)) {
                for (Slab slab = list.first(); slab != null; slab = slab.next) {
                    slab.mayHaveSpare |= seen != refills;
                    if (slab.mayHaveSpare && (all || slab.epoch != epoch)) {
                        chosen.add(slab);
                    }
                }
            }
            refills = seen;
            if (!all) {
                startEpoch();
            }
            return chosen;
        } finally {
            lock.unlock();
        }
    }

    private void startEpoch() {
        epoch++;
        for (Slab slab = partial.first(), next; slab != null; slab = next) {
            next = slab.next;
            if (slab.isHalfFree()) {
                resting.adopt(slab);
            }
        }
    }

    private void purgeTogether(List<Slab> chosen, long goal) {
        Purge purge = factory.heap().trimmer().startPurge();
        boolean finished = false;
        try {
            try {
                for (Slab slab : chosen) {
                    if (factory.heap().committedBytes() > goal
                            && setAside(slab)
                            && !slab.purge(purge, factory.heap().pageSize())) {
                        lock.lock();
                        slab.mayHaveSpare = true;
                        lock.unlock();
                    }
                }
            } finally {
                purge.finish();
            }
            finished = !purge.leftSome();
        } finally {
            endPurge(finished);
        }
    }

    private boolean setAside(Slab slab) {
        lock.lock();
        boolean stillPartial = slab.list == partial || slab.list == resting || slab.list == starved;
        if (stillPartial) {
            purging.adopt(slab);
            slab.mayHaveSpare = false;
        }
        lock.unlock();
        return stillPartial;
    }

    private void endPurge(boolean finished) {
        lock.lock();
        try {
            for (Slab slab = purging.first(); slab != null; slab = purging.first()) {
                slab.mayHaveSpare |= !finished;
                factory.heap().recount(slab.segment);
                file(slab);
            }
        } finally {
            lock.unlock();
        }
    }

    private void count(Slab slab, int sign) {
        slabs += sign;
        bytes += sign * slab.segment.size();
        blocks += (long) sign * slab.count();
    }

    private void reportSecondCopy(long address) {
        try {
            faults.accept(new UmemException(
                    UmemException.Kind.DOUBLE_FREE,
                    address,
                    "a block of cache " + shape.name()
                            + " was freed twice, some time ago; UMEM_DEBUG=lite tells where"));
        } catch (VirtualMachineError e) {
            // The rest of the batch must still go back.
        }
    }

    private UmemException inconsistent(long address, String detail) {
        return new UmemException(UmemException.Kind.INCONSISTENT, address, "cache " + shape.name() + ": " + detail);
    }
}
