package io.umem.slab.engine;

import io.umem.slab.heap.Headroom;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.magazine.MagazineLayer;
import io.umem.slab.magazine.MagazineLayer.Outcome;
import io.umem.slab.slabs.BlockShape;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.PlainTable;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.slabs.TagStore;
import io.umem.slab.slabs.TagTable;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCache;
import io.umem.slab.thread.ThreadCaches;
import io.umem.slab.thread.ThreadTable;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The way of a block of one size: from a thread's bin, a magazine or a slab, and back. */
final class Cache {
    private static final long NO_MEMORY = 0;
    private static final long NOT_CONSTRUCTED = -1;

    final CacheSpec spec;
    final SlabLayer slabs;
    final MagazineLayer magazines;
    final CacheSupply supply;

    /** The large blocks of this cache's family, which stand for that family; null in an object cache. */
    final @Nullable LargeBlocks family;

    /** Where the sampled blocks of this size class are, if apart. It is set before the allocator is used. */
    @Nullable
    Twin twin;

    private final Engine engine;
    private final ThreadCaches threads;
    private final long salt;
    private final PageMap pageMap;
    private final BlockShape shape;
    private final long scramble;
    private final long multiplier;
    private final boolean tagged;
    private final boolean hasBins;
    private final AtomicLong failures = new AtomicLong();

    /** The key, until the cache is closed and another may get it; then 0, for which no thread has a bin. */
    private char liveKey;

    Cache(Engine engine, CacheSpec spec, BlockShape shape, @Nullable LargeBlocks family) {
        this.engine = engine;
        this.spec = spec;
        this.shape = shape;
        this.family = family;
        threads = engine.threads;
        salt = threads.salt();
        pageMap = engine.pageMap;
        liveKey = (char) shape.key();
        scramble = shape.scramble();
        multiplier = PlainTable.multiplier(shape.size());
        tagged = shape.isTagged();
        boolean caching = engine.settings().magazines();
        hasBins = caching && liveKey != 0 && liveKey < Bins.KEY_LIMIT && threads.canCache(shape.size());
        slabs = new SlabLayer(shape, engine.slabFactory, this, engine.faults()::defer);
        magazines = new MagazineLayer(
                engine.stripes, shape.size(), family == null, engine.settings().maxContention(), caching);
        supply = new CacheSupply(spec, slabs, magazines, tagged && family != null);
    }

    /** Returns a block, or 0. */
    long alloc() {
        long handle = ThreadTable.find(salt);
        char key = liveKey;
        if (Bins.covers(handle, key)) {
            long state = Bins.state(handle, key);
            long address = Bins.peek(handle, state);
            if (address != 0) {
                return Bins.take(handle, key, state) ? handOut(address) : confirmAlloc(address);
            }
        }
        return allocSlowly();
    }

    void free(long address) {
        if (tagged && !clearTag(address)) {
            reportBadFree(address);
            return;
        }
        long handle = ThreadTable.find(salt);
        char key = liveKey;
        if (Bins.covers(handle, key) && isSurelyOurs(address)) {
            long state = Bins.state(handle, key);
            if (Bins.hasRoom(handle, state) && Bins.peek(handle, state) != address) {
                if (!Bins.put(handle, key, state, address)) {
                    confirmFree(address);
                }
                return;
            }
        }
        freeSlowly(address);
    }

    /** Finishes an allocation whose taking of {@code address} is {@linkplain Bins in doubt}. */
    long confirmAlloc(long address) {
        return threads.tookEffect(key()) ? handOut(address) : allocSlowly();
    }

    /** Finishes a free that is in doubt. The tag, if there is one, has been cleared. */
    void confirmFree(long address) {
        if (!threads.tookEffect(key())) {
            freeSlowly(address);
        }
    }

    /** Sets the tag of a block that has one, and returns the block; 0 passes through. */
    long handOut(long address) {
        if (tagged && address != 0) {
            TagStore.setHeld(tagOf(address), true);
        }
        return address;
    }

    /** Returns false unless a block that is held starts at {@code address}. */
    private boolean clearTag(long address) {
        long tag = tagOf(address);
        boolean held = tag != 0 && TagStore.isHeld(tag);
        if (held) {
            TagStore.setHeld(tag, false);
        }
        return held;
    }

    private long allocSlowly() {
        Thread thread = Thread.currentThread();
        long address = thread.isVirtual() ? magazines.popQuickly(thread.threadId()) : 0;
        return handOut(address != 0 ? address : allocOnMiss());
    }

    /** Frees a block whose tag, if it has one, has been cleared. */
    void freeSlowly(long address) {
        Thread thread = Thread.currentThread();
        if (!(thread.isVirtual() && isSurelyOurs(address) && magazines.pushQuickly(thread.threadId(), address))) {
            freeOnMiss(address);
        }
    }

    /** Returns a block whose tag, if it has one, is still to be set; or 0. */
    long allocOnMiss() {
        Headroom.ensure();
        long address = tryAlloc();
        if (address > 0) {
            engine.reaper.noticeGrowth();
            return address;
        }
        return allocUnderPressure(address);
    }

    /** Like {@link #alloc}, but it reaps nothing, and coming back with 0 is no failure. */
    long allocIfAtHand() {
        long address = pop(ThreadTable.find(salt));
        if (address == 0) {
            Headroom.ensure();
            address = Math.max(0, tryAlloc());
            engine.reaper.noticeGrowth();
        }
        return handOut(address);
    }

    void freeOnMiss(long address) {
        Headroom.ensure();
        boolean ours = isSurelyOurs(address);
        if (!ours && twin != null && twin.free(address)) {
            return;
        }
        Thread thread = Thread.currentThread();
        ThreadCache own = threads.of(thread);
        int stripe = stripe(thread, own);
        Outcome outcome = ours ? keep(own, stripe, address, false) : Outcome.UNSURE;
        if (outcome != Outcome.CACHED) {
            freeWarily(own, stripe, address, outcome);
        }
        engine.faults().raiseDeferred();
    }

    /** Returns the address of the tag of this cache's block at {@code address}, or 0 if none starts there. */
    long tagOf(long address) {
        long[] words = pageMap.tagWords();
        int index = TagTable.indexOf(words, address);
        long tag = TagTable.tagOf(words, index, address, scramble);
        return tag >= 0 && TagTable.keyOf(words, index) == liveKey ? tag : findTag(address);
    }

    /** Returns whether {@code address} lies in a slab of this cache, which has no tags. */
    boolean isInOurSlabs(long address) {
        if (isSurelyOurs(address)) {
            return true;
        }
        Slab slab = pageMap.find(address);
        return slab != null && slab.layer() == slabs;
    }

    boolean isTagged() {
        return tagged;
    }

    long failures() {
        return failures.get();
    }

    void markClosed() {
        supply.close();
        liveKey = 0;
    }

    int key() {
        return shape.key();
    }

    long blockSize() {
        return shape.size();
    }

    boolean isClosed() {
        return supply.isClosed();
    }

    private long pop(long handle) {
        char key = liveKey;
        return Bins.covers(handle, key) ? Bins.pop(handle, key, threads) : 0;
    }

    private boolean push(long handle, long address) {
        char key = liveKey;
        return Bins.covers(handle, key) && isSurelyOurs(address) && Bins.push(handle, key, address, threads);
    }

    /** A tagged block has been checked by the time that it gets here. */
    boolean isSurelyOurs(long address) {
        return tagged || (liveKey != 0 && PlainTable.holds(pageMap.plainWords(), address, scramble, multiplier));
    }

    private long tryAlloc() {
        Thread thread = Thread.currentThread();
        ThreadCache own = threads.of(thread);
        long address = own != null && hasBins ? allocFromBin(own) : ThreadCache.NO_BIN;
        if (address == ThreadCache.NO_BIN) {
            address = magazines.pop(stripe(thread, own));
        }
        return address != 0 ? address : allocFromSlab();
    }

    private long allocFromBin(ThreadCache own) {
        long address = pop(own.displacedHandle());
        return address != 0 ? address : own.alloc(supply);
    }

    /** Constructs one block at a time, so that no constructor runs for a buffer that no one asked for. */
    private long allocFromSlab() {
        long address = slabs.takeOne();
        if (address == 0) {
            return NO_MEMORY;
        }
        boolean constructed = false;
        try {
            constructed = Lifecycle.construct(spec, address);
        } finally {
            if (!constructed) {
                slabs.giveOne(address);
            }
        }
        if (!constructed) {
            return NOT_CONSTRUCTED;
        }
        supply.countAllocation();
        return address;
    }

    private long allocUnderPressure(long firstResult) {
        long address = firstResult;
        if (address == NO_MEMORY) {
            checkOpen();
            address = engine.reaper.retry(this::tryAllocHereOrInTwin);
        }
        if (address > 0) {
            return address;
        }
        checkOpen();
        failures.incrementAndGet();
        engine.monitor().failed(spec.name(), spec.size());
        return 0;
    }

    /** No allocation is refused while the twin has a block, which is then no sample. */
    private long tryAllocHereOrInTwin() {
        long address = tryAlloc();
        return address == NO_MEMORY && twin != null ? twin.cache.allocIfAtHand() : address;
    }

    private Outcome keep(@Nullable ThreadCache own, int stripe, long address, boolean vetted) {
        Outcome outcome = own != null && hasBins ? keepInBin(own, address, vetted) : Outcome.REFUSED;
        return outcome == Outcome.REFUSED ? magazines.push(stripe, address, vetted) : outcome;
    }

    private Outcome keepInBin(ThreadCache own, long address, boolean vetted) {
        boolean pushed = !vetted && push(own.displacedHandle(), address);
        return pushed ? Outcome.CACHED : own.free(supply, address, vetted);
    }

    /** Asks the slab and the stripe about a block that the quick checks could not vouch for. */
    private void freeWarily(@Nullable ThreadCache own, int stripe, long address, Outcome first) {
        Outcome outcome = first;
        if (outcome == Outcome.UNSURE) {
            boolean held = slabs.isTaken(address) && !magazines.isOnTop(stripe, address);
            outcome = held ? keep(own, stripe, address, true) : Outcome.REPEATED;
        }
        if (outcome == Outcome.REPEATED) {
            reportBadFree(address);
        } else if (outcome == Outcome.REFUSED) {
            release(address);
        }
    }

    private void release(long address) {
        try {
            Lifecycle.destroy(spec, address);
        } catch (OutOfMemoryError e) {
            if (tagged) {
                TagStore.setHeld(tagOf(address), true); // the caller still has it
            }
            throw e;
        }
        slabs.giveOne(address);
    }

    private long findTag(long address) {
        Slab slab = pageMap.find(address);
        int index = slab == null || slab.layer() != slabs ? -1 : slab.indexOf(address);
        return slab != null && index >= 0 && slab.addressOf(index) == address ? slab.tagOf(index) : 0;
    }

    private int stripe(Thread thread, @Nullable ThreadCache own) {
        return own != null ? own.stripe() : engine.stripes.of(thread.threadId());
    }

    private void reportBadFree(long address) {
        checkCacheOpen();
        engine.faults().report(Diagnosis.of(engine, address, family, this, "cache " + spec.name()));
    }

    private void checkOpen() {
        checkCacheOpen();
        if (slabs.isFinished() || engine.isClosed()) {
            throw engine.isClosed() ? Heap.closedException() : closedException();
        }
    }

    private void checkCacheOpen() {
        if (isClosed()) {
            throw closedException();
        }
    }

    private IllegalStateException closedException() {
        return new IllegalStateException("cache " + spec.name() + " is closed");
    }
}
