package io.umem.slab.thread;

import io.umem.internal.Settings;
import io.umem.slab.heap.Heap;
import io.umem.slab.sync.FirstUse;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One allocator's thread caches: which serves a miss, and which are emptied when. Evictions must not overlap. */
public final class ThreadCaches {
    /** When virtual threads have all the caches that they may, one asks again after this many calls to a stripe. */
    private static final int BETWEEN_REQUESTS = 2048;

    /** How long threads use only the stripes after a refusal. */
    private static final long STRIPES_ONLY_NANOS = 100_000_000;

    /** The most caches that one eviction holds at a time, which bounds the wait of each among thousands of threads. */
    private static final int PAUSED_TOGETHER = 256;

    /**
     * One that may take all their bins also stops at about this many, and two more for each thread, since a handshake takes
     * time for each.
     */
    private static final int BINS_TOGETHER = 1024;

    /**
     * A tick takes a bin that holds more, even if it is in use. Its owner may need only the top one, and each of the others may
     * be all that keeps a page, or own memory that only its destructor frees.
     */
    private static final int FEW_BLOCKS = 16;

    /** It spares one that has served this many allocations for each of its blocks, so that a busy thread is not stopped. */
    private static final int BUSY = 1000;

    private final long salt = ThreadTable.newSalt();
    private final Budget budget;
    private final Owners owners;
    private final Stripes stripes;
    private final LongSupplier clock;
    private final boolean enabled;

    /** Whether the last virtual thread to ask for a cache got none. It is a hint, so a race does no harm. */
    private boolean noneForVirtualThreads;

    private Runnable handshake = new Pause.Handshake();
    private volatile boolean stripesOnly;
    private volatile long stripesOnlyUntil;

    /** Whether an eviction may be holding the stripes, which is no reason to make more of them. */
    private volatile boolean pausing;

    private volatile boolean closed;

    /** Which caches an eviction empties. */
    public enum Reach {
        /**
         * The bins that are idle since the last such eviction or hold many blocks for their use, and all those of a thread
         * beyond its share.
         */
        IDLE,
        /** All that takes no handshake: the stripes, the caller's own, those of the dead, and all large blocks. */
        UNATTENDED,
        /** The same, but for the large blocks of running threads, whose locks it need not wait for. */
        NEARBY,
        ALL
    }

    /** Sees one bin, under its cache's lock. The thread is null unless the bin is a platform thread's own. */
    @FunctionalInterface
    public interface BinVisitor {
        void visit(@Nullable Thread thread, Supply supply, int blocks, long allocations);
    }

    /** What a platform thread has cached, and the most that it may as things stand. */
    public record Holding(Thread thread, long bytes, long capacity) {}

    static {
        FirstUse.initialize(Area.class, Bins.class);
        FirstUse.load(Budget.class, LargeBin.class, Pause.class, Supply.class, ThreadCaches.class);
    }

    /** Makes the caches of one allocator, whose clock is in nanoseconds. */
    public ThreadCaches(Settings settings, Heap heap, LongSupplier clock) {
        this.clock = clock;
        enabled = settings.magazines();
        budget = new Budget(heap, settings.perThreadCache(), settings.perThreadCacheIsSet());
        owners = new Owners(budget, salt);
        stripes = new Stripes(budget, salt, settings.concurrency());
    }

    /** Lets a test decide what an owner does between the steps of a pause. */
    void setHandshake(Runnable handshake) {
        this.handshake = handshake;
    }

    /** Returns the salt for {@link ThreadTable#find}. */
    public long salt() {
        return salt;
    }

    /**
     * Returns the cache that serves the current thread's miss, locked: its own, or else a stripe. It returns null if
     * there is none. The caller must {@link ThreadCache#unlock} it.
     *
     * @param freed the block that the caller is freeing, or {@link Bins#NONE} if it is allocating
     */
    public @Nullable ThreadCache lock(long freed) {
        if (!enabled) {
            return null;
        }
        Thread thread = Thread.currentThread();
        ThreadCache cache = owners.find(thread);
        cache = cache != null ? cache : take(thread, freed == Bins.NONE);
        if (cache != null) {
            cache.lock.lock();
            if (stripesOnly && cache.area.bins.isEmpty() && stillStripesOnly()) {
                cache.lock.unlock();
                cache = null;
            }
        }
        cache = cache != null ? cache : lockStripe(freed);
        if (cache != null && closed) {
            cache.lock.unlock();
            return null;
        }
        if (cache != null) {
            cache.settle();
        }
        return cache;
    }

    /** Returns whether the current thread's last operation on {@code area}, which is in doubt, counts. */
    public boolean tookEffect(long[] area) {
        ThreadCache cache = Objects.requireNonNull(owners.findOrTake(Thread.currentThread(), false));
        cache.lock.lock();
        try {
            return cache.tookEffect(area);
        } finally {
            cache.lock.unlock();
        }
    }

    /**
     * Hears that an allocation was refused. For a while, a thread whose bins have been taken uses the stripes, so that
     * the next refusal can empty every cache with no handshake.
     */
    public void noteRefusal() {
        stripesOnlyUntil = clock.getAsLong() + STRIPES_ONLY_NANOS;
        stripesOnly = true;
    }

    /** Returns, once, that a busy thread needs the bytes of idle bins sooner than a tick would take them. */
    public boolean takeCrowding() {
        boolean crowded = budget.crowded;
        if (crowded) {
            budget.crowded = false;
        }
        return crowded;
    }

    /** Empties bins into their depots, and gives cached large blocks back to the heap. */
    public void evict(Reach reach) {
        List<ThreadCache> caches = reach == Reach.NEARBY ? notRunning(all()) : all();
        forEach(caches, cache -> {
            cache.large.evictAll();
            cache.account.startInterval();
            cache.retrySlot();
        });
        evict(
                reach == Reach.IDLE || reach == Reach.ALL ? caches : notRunning(caches),
                BINS_TOGETHER + 2 * caches.size(),
                cache -> {
                    List<Bin> chosen = new ArrayList<>();
                    for (Bin bin : cache.area.bins) {
                        if (reaches(reach, cache, bin)) {
                            chosen.add(bin);
                        }
                    }
                    return chosen;
                });
        owners.forgetDead();
    }

    /** Takes every bin for {@code supply}. */
    public void evictBins(Supply supply) {
        evict(all(), Integer.MAX_VALUE, cache -> {
            List<Bin> bins = cache.area.binsOf(supply);
            for (Bin bin : bins) {
                bin.unwanted = true;
            }
            return bins;
        });
    }

    /** Holds every bin still. */
    public Pause pause() {
        return Pause.of(all(), cache -> cache.area.bins, handshake);
    }

    /** Empties every cache, for good. */
    public void close() {
        closed = true;
        owners.close();
        evict(Reach.ALL);
    }

    /** Shows every bin, or {@code only} those of one supply, while their owners go on. */
    public void forEachBin(@Nullable Supply only, BinVisitor visitor) {
        forEachCache(cache -> {
            for (Bin bin : cache.area.binsOf(only)) {
                long state = cache.area.state(bin);
                visitor.visit(platformOwner(cache), bin.supply(), bin.count(state), Bin.allocations(state));
            }
        });
    }

    public List<Holding> holdings() {
        List<Holding> holdings = new ArrayList<>();
        forEachCache(cache -> {
            Thread thread = platformOwner(cache);
            long bytes = cache.large.bytes();
            for (Bin bin : cache.area.bins) {
                bytes += bin.count(cache.area.state(bin)) * bin.blockSize;
            }
            if (thread != null && (bytes > 0 || !cache.area.bins.isEmpty())) {
                holdings.add(new Holding(thread, bytes, Math.max(cache.account.share, cache.account.bytes())));
            }
        });
        return holdings;
    }

    /** Returns the invariants that do not hold. */
    public List<String> verify() {
        List<String> problems = new ArrayList<>();
        forEachCache(cache -> {
            long bytes = cache.large.granted();
            for (Bin bin : cache.area.bins) {
                bytes += bin.capacity * bin.blockSize;
            }
            if (bytes != cache.account.bytes()) {
                problems.add("a thread's bins have room for " + bytes + " bytes, with " + cache.account.bytes()
                        + " granted");
            }
        });
        if (!budget.isSound()) {
            problems.add("thread caches were granted more than their budget");
        }
        return problems;
    }

    /** Returns whether an eviction takes a bin, and notes in it where its blocks should go. */
    private static boolean reaches(Reach reach, ThreadCache cache, Bin bin) {
        long state = cache.area.state(bin);
        boolean running = Pause.mayBeRunning(cache);
        bin.unwanted = reach != Reach.IDLE || state == bin.stateAtTick || (!running && cache.owner != null);
        if (reach == Reach.IDLE) {
            long served = Bin.allocations(state) - Bin.allocations(bin.stateAtTick);
            boolean hoards = bin.count(state) > Math.max(FEW_BLOCKS, served / BUSY);
            bin.stateAtTick = state;
            boolean countIsHalfWayToWrapping = state < 0;
            return bin.unwanted || hoards || countIsHalfWayToWrapping || cache.isBeyondItsShare();
        }
        return reach == Reach.ALL || !running;
    }

    private static @Nullable Thread platformOwner(ThreadCache cache) {
        Thread owner = cache.owner;
        return owner == null || owner.isVirtual() ? null : owner;
    }

    /** A virtual thread takes none to free, or a wave of short ones would fill every cache with blocks that no one takes out. */
    private @Nullable ThreadCache take(Thread thread, boolean allocating) {
        if (!budget.allowsThreadCaches() || (thread.isVirtual() && (!allocating || noneForVirtualThreads))) {
            return null;
        }
        ThreadCache cache = owners.findOrTake(thread, true);
        if (cache == null && thread.isVirtual()) {
            noneForVirtualThreads = true;
        }
        return cache;
    }

    private @Nullable ThreadCache lockStripe(long freed) {
        ThreadCache stripe = stripes.lock(freed, !pausing);
        if (stripe != null && ++stripe.borrowings % BETWEEN_REQUESTS == 0) {
            noneForVirtualThreads = false;
        }
        return stripe;
    }

    private boolean stillStripesOnly() {
        if (clock.getAsLong() - stripesOnlyUntil >= 0) {
            stripesOnly = false;
        }
        return stripesOnly;
    }

    private static List<ThreadCache> notRunning(List<ThreadCache> caches) {
        List<ThreadCache> chosen = new ArrayList<>(caches.size());
        for (ThreadCache cache : caches) {
            if (!Pause.mayBeRunning(cache)) {
                chosen.add(cache);
            }
        }
        return chosen;
    }

    /** Returns every cache, in the order in which a pause locks them. */
    private List<ThreadCache> all() {
        List<ThreadCache> all = owners.all();
        all.addAll(stripes.all());
        return all;
    }

    private void forEachCache(Consumer<ThreadCache> visitor) {
        forEach(all(), visitor);
    }

    private static void forEach(List<ThreadCache> caches, Consumer<ThreadCache> visitor) {
        for (ThreadCache cache : caches) {
            cache.lock.lock();
            try {
                visitor.accept(cache);
            } finally {
                cache.lock.unlock();
            }
        }
    }

    private void evict(List<ThreadCache> caches, int binsTogether, Function<ThreadCache, List<Bin>> choice) {
        pausing = true;
        try {
            for (int from = 0, to; from < caches.size(); from = to) {
                to = endOfGroup(caches, from, binsTogether);
                try (Pause pause = Pause.of(caches.subList(from, to), choice, handshake)) {
                    pause.evictAll();
                }
            }
        } finally {
            pausing = false;
        }
    }

    /** It counts the bins with no lock, since the figure is only a guide. */
    private static int endOfGroup(List<ThreadCache> caches, int from, int mostBins) {
        int last = Math.min(caches.size(), from + PAUSED_TOGETHER);
        int to = from;
        for (int bins = 0; to < last && bins < mostBins; to++) {
            bins += caches.get(to).area.bins.size();
        }
        return to;
    }
}
