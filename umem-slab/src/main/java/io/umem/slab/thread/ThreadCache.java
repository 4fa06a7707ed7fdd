package io.umem.slab.thread;

import io.umem.slab.magazine.MagazineLayer.Outcome;
import io.umem.slab.magazine.ShortLock;
import java.util.List;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** One platform thread's cache, off the hit path. What is not volatile or final is guarded by the lock. */
@SuppressWarnings("ReferenceEquality") // arrays and caches are told apart by identity
public final class ThreadCache {
    private static final int MAX_REFILL = 256;

    final ShortLock lock = new ShortLock();
    private final ThreadCaches registry;
    private final BinSizer sizer;
    private final int stripe;

    /** Changes when a new thread adopts the cache of a dead one. */
    volatile Thread thread;

    /** The next cache with the same slot in the registry's table. */
    volatile @Nullable ThreadCache next;

    /** Null until the first miss, and after an eviction. */
    private @Nullable BinArray array;

    /** The words of the array, for the owner's use with no lock: the owner word tells whether they are still valid. */
    private long[] words = Bins.NONE;

    /** What the last eviction found in the header. */
    private long[] evictedHeader = Bins.NONE;

    /** The array of an eviction that has not been finished, for want of Java heap. */
    private @Nullable BinArray evicted;

    /** A digest of the header at the last periodic reap. */
    private long digest;

    ThreadCache(ThreadCaches registry, Budget budget, Thread thread, int stripe) {
        this.registry = registry;
        this.thread = thread;
        this.stripe = stripe;
        sizer = new BinSizer(budget);
    }

    public int stripe() {
        return stripe;
    }

    /** Returns the owner's array, which is not in the table if another thread has the slot. */
    public long[] words() {
        return words;
    }

    /** Refills the bin and returns a block from it; or returns 0 if the cache has none, or -1 if there is no bin. */
    public long alloc(Supply supply) {
        lock.lock();
        try {
            BinArray bins = open(supply);
            Bin bin = bins == null ? null : bins.find(supply.key());
            if (bins == null || bin == null) {
                return -1;
            }
            if (bins.count(bin) == 0) {
                sizer.onMiss(bins, bin, stripe);
                publish(bins);
                if (bin.capacity == 0) {
                    return -1;
                }
                int wanted = Math.min(bin.capacity / 2 + 1, MAX_REFILL);
                int count = supply.refill(stripe, words, bin.base + 1, wanted);
                if (count == 0) {
                    return 0;
                }
                bins.setCount(bin, count);
            }
            long state = words[bin.key];
            words[bin.key] = state + Bins.POP;
            return words[Bins.top(state)];
        } finally {
            lock.unlock();
        }
    }

    /** Makes room in the bin and puts a block there; {@code vetted} says that it is not free further down. */
    public Outcome free(Supply supply, long address, boolean vetted) {
        lock.lock();
        try {
            Bin known = array == null ? null : array.find(supply.key());
            if (!vetted && (known == null || known.capacity == 0)) {
                return Outcome.UNSURE;
            }
            BinArray bins = open(supply);
            Bin bin = bins == null ? null : bins.find(supply.key());
            if (bins == null || bin == null) {
                return Outcome.REFUSED;
            }
            if (words[Bins.top(words[bin.key])] == address) {
                return Outcome.REPEATED;
            }
            if (bins.count(bin) == bin.capacity) {
                sizer.onMiss(bins, bin, stripe);
                publish(bins);
            }
            if (bins.count(bin) == bin.capacity) {
                BinSizer.flush(bins, bin, bin.capacity / 2, stripe);
                if (bins.count(bin) == bin.capacity) {
                    return Outcome.REFUSED;
                }
            }
            words[Bins.top(++words[bin.key])] = address;
            return Outcome.CACHED;
        } finally {
            lock.unlock();
        }
    }

    /** Tells the owner whether its last push or pop, which crossed with a pause, counts. */
    boolean tookEffect(long[] used, int key) {
        lock.lock();
        boolean counts = used == words || used[key] == evictedHeader[key];
        lock.unlock();
        return counts;
    }

    /** Returns whether nothing is left to evict. */
    boolean isEmpty() {
        lock.lock();
        boolean empty = array == null && evicted == null;
        lock.unlock();
        return empty;
    }

    // The caller of everything below holds the lock.

    /** Returns the header's length, or 0 with no array. */
    int headerEnd() {
        return (int) words[Bins.HEADER_END];
    }

    boolean hasBinFor(Supply supply) {
        Bin bin = array == null ? null : array.find(supply.key());
        return (bin != null && bin.supply == supply) || evicted != null;
    }

    /** Returns whether no block went in or out since the last call. */
    boolean wasIdle() {
        long before = digest;
        digest = 0;
        for (int key = Bins.FIRST_KEY; key < headerEnd(); key += Bins.KEY_STEP) {
            digest = 31 * digest + words[key];
        }
        return digest == before;
    }

    long capacityBytes() {
        return sizer.bytes();
    }

    /** Shows each bin with its state, which is read while the owner may be changing it. */
    void forEachBin(ObjLongConsumer<Bin> visitor) {
        if (array != null) {
            array.bins().forEach(bin -> visitor.accept(bin, words[bin.key]));
        }
        if (evicted != null) {
            evicted.bins().forEach(bin -> visitor.accept(bin, evictedHeader[bin.key]));
        }
    }

    /** Returns the blocks of one bin, as of {@code header}. */
    long[] blocksOf(Supply supply, long[] header) {
        Bin bin = array == null ? null : array.find(supply.key());
        return array == null || bin == null || bin.supply != supply ? new long[0] : array.blocks(bin, header[bin.key]);
    }

    /** Abandons the array, and passes on what it held as of {@code header}. */
    void evict(long[] header) {
        finishEviction();
        if (array != null) {
            registry.unpublish(thread, words);
            evicted = array;
            evictedHeader = header;
            array = null;
            words = Bins.NONE;
            finishEviction();
        }
    }

    /** Drops one bin. The caller is the owner. */
    void dropBin(Supply supply) {
        finishEviction();
        Bin bin = array == null ? null : array.find(supply.key());
        if (array != null && bin != null && bin.supply == supply) {
            passOn(array, bin, words[bin.key]);
            array.remove(bin);
        }
    }

    /** Makes the cache of a dead thread the caller's. */
    void adopt(Thread adopter) {
        registry.unpublish(thread, words);
        thread = adopter;
        if (array != null) {
            Bins.setOwner(words, adopter.threadId());
            publish(array);
        }
    }

    private void finishEviction() {
        if (evicted != null) {
            List<Bin> left = evicted.bins();
            while (!left.isEmpty()) {
                passOn(evicted, left.getLast(), evictedHeader[left.getLast().key]);
                left.removeLast();
            }
            evicted = null;
        }
    }

    private void passOn(BinArray from, Bin bin, long state) {
        bin.supply.inherit(from.blocks(bin, state), Bins.allocations(state));
        sizer.release(bin, bin.capacity);
    }

    /** Returns the array, with a bin for {@code supply} if it can have one. */
    private @Nullable BinArray open(Supply supply) {
        if (registry.isClosed() || supply.isClosed()) {
            return null;
        }
        try {
            if (array == null) {
                finishEviction();
                array = new BinArray(registry.headerEnd(), thread.threadId());
            }
            if (array.find(supply.key()) == null) {
                array.add(supply);
            }
        } catch (OutOfMemoryError e) {
            // The magazines or the slabs serve instead.
        }
        if (array != null) {
            publish(array);
        }
        return array;
    }

    private void publish(BinArray bins) {
        words = bins.words();
        registry.publish(thread, words);
    }
}
