package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.internal.MallocHeap;
import io.umem.slab.heap.Headroom;
import io.umem.slab.scope.Scopes;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCache;
import io.umem.slab.thread.ThreadTable;
import java.lang.foreign.Arena;

/**
 * {@code sample} alone, with the default size classes. An allocation has one test more than {@link FastUmem}'s, of the
 * bin's {@linkplain Bins#isQuiet alarm}, and a free has none, since samples come from {@linkplain Twin twins}. Large
 * blocks, aligned frees, object caches and mallocs are left to the general sampler.
 */
public final class SampledUmem extends FastUmem {
    private final AbstractUmem general;

    /** By the key of the class. */
    private final Twin[] twins;

    private SampledUmem(AbstractUmem general, Sampling sampling) {
        super(general.engine());
        this.general = general;
        twins = sized.addTwins(sampling);
    }

    /**
     * Returns the fastest allocator that does what {@code general} does. The engine has not yet been started.
     *
     * @param general samples every block of {@code inner}
     */
    public static AbstractUmem inPlaceOf(AbstractUmem general, AbstractUmem inner, Sampling sampling) {
        return inner instanceof FastUmem ? new SampledUmem(general, sampling) : general;
    }

    @Override
    public long alloc(long size) {
        long handle = ThreadTable.first();
        long address = 0;
        if (ThreadTable.isFirst(handle, salt) && SizeClasses.isSmall(size)) {
            int key = SizeClasses.defaultKeyOf(size);
            long state = Bins.state(handle, key);
            if (Bins.isQuiet(state)) {
                address = Bins.peek(handle, state);
                if (address != 0 && Bins.take(handle, key, state)) {
                    return address;
                }
            }
        }
        return allocOrSample(size, address);
    }

    @Override
    public long zalloc(long size) {
        return SizeClasses.isSmall(size) ? super.zalloc(size) : general.zalloc(size);
    }

    @Override
    public long allocAligned(long size, long alignment) {
        Cache cache = sized.cacheOf(size, alignment);
        if (cache == null) {
            return general.allocAligned(size, alignment);
        }
        Twin twin = twins[cache.key()];
        long address = twin.picks(size) ? sample(twin, size) : 0;
        return address != 0 ? address : cache.alloc();
    }

    @Override
    public void freeAligned(long address, long size, long alignment) {
        general.freeAligned(address, size, alignment);
    }

    @Override
    public Arena newConfinedArena() {
        checkOpen();
        return Scopes.confined(this); // not packed, or a stack would stand for all the segments of a block
    }

    @Override
    public ObjectCache newCache(CacheSpec spec) {
        return general.newCache(spec);
    }

    @Override
    public MallocHeap newMallocHeap() {
        return general.newMallocHeap();
    }

    @Override
    public Inspector inspector() {
        return general.inspector();
    }

    @Override
    void freeLarge(long address, long size) {
        general.free(address, size);
    }

    @Override
    boolean freeToTwin(long address, int key) {
        return twins[key].freeQuickly(address);
    }

    private long allocOrSample(long size, long inDoubt) {
        if (!SizeClasses.isSmall(size)) {
            return general.alloc(size);
        }
        int key = SizeClasses.defaultKeyOf(size);
        long address = inDoubt == 0 && isPicked(key, size) ? sample(twins[key], size) : 0;
        return address != 0 ? address : allocElsewhere(size, inDoubt);
    }

    /** The alarm decides only where the bin has a block, since no other allocation is sure to be counted by it. */
    private boolean isPicked(int key, long size) {
        Twin twin = twins[key];
        long handle = ThreadTable.find(salt);
        long state = Bins.state(handle, key);
        if (Bins.peek(handle, state) == 0) {
            return twin.picks(size);
        }
        if (Bins.isQuiet(state)) {
            return false;
        }
        Headroom.ensure();
        ThreadCache own = threads.of(Thread.currentThread());
        boolean due = own != null && own.resetAlarm(key, twin.nextGap());
        return due ? twin.keeps(size) : twin.picks(size);
    }

    private static long sample(Twin twin, long size) {
        try {
            return twin.alloc(size);
        } catch (OutOfMemoryError e) {
            return 0; // the caller may still get a block that is no sample
        }
    }
}
