package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;
import static java.util.Objects.requireNonNull;

import io.umem.UmemException;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.slabs.FrontTable;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.slabs.TagStore;
import io.umem.slab.slabs.TagTable;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCaches;
import io.umem.slab.thread.ThreadTable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The blocks of one malloc. The page map gives a block's size, and its tag says whether it is live. */
final class MallocFamily extends MallocHeap {
    private final Engine engine;
    private final ThreadCaches threads;
    private final long salt;
    private final PageMap pageMap;
    private final LargeBlocks large;
    private final MallocClasses classes;
    private final long scramble;

    /**
     * Not a constant, so the JIT compiles what it calls apart. Inlined, a realloc would use up all that the JIT allows
     * its caller, and leave that caller's mallocs and frees as chains of calls.
     */
    private final MethodHandle reallocate = Realloc.handle();

    /** The salt if the keys of {@link MallocRow} are ours to use, and otherwise one that finds no area. */
    private long rowSalt;

    MallocFamily(Engine engine) {
        FrontTable.initialize();
        MallocRow.initialize();
        this.engine = engine;
        threads = engine.threads;
        salt = threads.salt();
        pageMap = engine.pageMap;
        large = engine.registry.createFamily("malloc_oversize");
        classes = new MallocClasses(engine, large);
        scramble = engine.registry.shareScramble(large);
        rowSalt = rowSalt();
    }

    @Override
    public long allocate(long size) {
        long handle = ThreadTable.find(rowSalt);
        int key = MallocRow.keyOf(size);
        long state = Bins.state(handle, key);
        long address = Bins.peek(handle, state);
        if (address == 0 || !SizeClasses.isSmall(size)) {
            return allocateSlowly(size, false);
        }
        if (!Bins.take(handle, key, state)) {
            return confirmAlloc(address, key);
        }
        long tag = TagTable.tagOfBlock(FrontTable.WORDS, address, scramble);
        if (tag < 0) {
            return holdBehindTheFront(address);
        }
        TagStore.setHeld(tag, true);
        return address;
    }

    /** The front table has only the row, whose keys every area covers. */
    @Override
    public void free(long address) {
        int index = TagTable.indexOf(FrontTable.WORDS, address);
        long tag = TagTable.tagOf(FrontTable.WORDS, index, address, scramble);
        if (tag >= 0 && TagStore.isHeld(tag)) {
            long handle = ThreadTable.find(salt);
            int key = TagTable.keyOf(FrontTable.WORDS, index);
            long state = Bins.state(handle, key);
            if (Bins.hasRoom(handle, state)) {
                TagStore.setHeld(tag, false);
                if (!Bins.put(handle, key, state, address)) {
                    confirmFree(address, key);
                }
                return;
            }
        }
        freeBehindTheFront(address);
    }

    @Override
    public long allocateZeroed(long size) {
        if (size > MAX_CLASS_SIZE) {
            return allocateSlowly(size, true);
        }
        long address = allocate(size);
        if (address != 0) {
            NativeMemory.zero(address, size);
        }
        return address;
    }

    @Override
    public long allocateAligned(long size, long alignment) {
        if (alignment <= 8 || (alignment == 16 && size > 8)) {
            return allocate(size);
        }
        Cache cache = classes.cacheOf(Math.max(size, 1), alignment);
        return cache != null
                ? cache.alloc()
                : LargeAllocation.allocate(engine, large, Math.max(size, 1), alignment, false);
    }

    @Override
    public long reallocateQuickly(long address, long size) {
        try {
            return (long) reallocate.invokeExact(this, address, size);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }

    @Override
    public boolean resize(long address, long size) {
        Cache cache = holder(address);
        if (cache != null) {
            return Realloc.suits(cache.blockSize(), size);
        }
        long usable = largeSize(address);
        if (usable == 0 || size < Math.min(usable, MAX_CLASS_SIZE) / 2) {
            return false;
        }
        return (size <= usable && size >= usable - usable / 2) || large.resize(address, size);
    }

    @Override
    public long usableSize(long address) {
        Cache cache = holder(address);
        return cache != null ? cache.blockSize() : largeSize(address);
    }

    @Override
    public boolean isSmall(long address) {
        Cache cache = holder(address);
        if (cache == null) {
            var _ = largeSize(address);
        }
        return cache != null && classes.isSmall(cache);
    }

    @Override
    public synchronized boolean configure(SmallBlocks rule) {
        boolean configured = classes.configure(rule);
        rowSalt = rowSalt();
        return configured;
    }

    @Override
    public boolean hasAllocatedSmall() {
        return classes.hasSmall();
    }

    @Override
    public void report(UmemException error) {
        engine.faults().report(error);
    }

    @Override
    public Usage usage() {
        LargeBlocks.Figures figures = large.figures();
        return new Usage(
                sum(classes.smallCaches(), 0, 0), sum(classes.ordinaryCaches(), figures.blocks(), figures.bytes()));
    }

    @Override
    public long pageSize() {
        return engine.heap().pageSize();
    }

    @Override
    public long maxSize() {
        return engine.heap().maxSize();
    }

    /** Returns the size of the live block of ours at {@code address}, or 0 if the tables know of none. */
    long sizeInTables(long address) {
        long size = liveSize(FrontTable.WORDS, address);
        return size != 0 ? size : liveSize(pageMap.tagWords(), address);
    }

    private long liveSize(long[] words, long address) {
        int index = TagTable.indexOf(words, address);
        long tag = TagTable.tagOf(words, index, address, scramble);
        return tag >= 0 && TagStore.isHeld(tag) ? TagTable.blockSizeOf(words, index) : 0;
    }

    private long allocateSlowly(long size, boolean zeroed) {
        Cache cache = classes.cacheOf(Math.max(size, 1));
        if (cache == null) {
            return LargeAllocation.allocate(engine, large, size, 1, zeroed);
        }
        long address = cache.alloc();
        if (zeroed && address != 0) {
            NativeMemory.zero(address, size);
        }
        return address;
    }

    private long holdBehindTheFront(long address) {
        long tag = TagTable.tagOfBlock(pageMap.tagWords(), address, scramble);
        TagStore.setHeld(tag >= 0 ? tag : requireNonNull(cacheAt(address)).tagOf(address), true);
        return address;
    }

    private void freeBehindTheFront(long address) {
        long[] words = pageMap.tagWords();
        int index = TagTable.indexOf(words, address);
        long tag = TagTable.tagOf(words, index, address, scramble);
        if (tag < 0 || !TagStore.isHeld(tag)) {
            freeSlowly(address);
            return;
        }
        long handle = ThreadTable.find(salt);
        char key = TagTable.keyOf(words, index);
        TagStore.setHeld(tag, false);
        if (!Bins.covers(handle, key) || !Bins.push(handle, key, address, threads)) {
            withKey(key).freeSlowly(address);
        }
    }

    private long confirmAlloc(long address, int key) {
        return withKey(key).confirmAlloc(address);
    }

    private void confirmFree(long address, int key) {
        withKey(key).confirmFree(address);
    }

    private Cache withKey(int key) {
        return requireNonNull(engine.registry.withKey(key));
    }

    private void freeSlowly(long address) {
        Cache cache = holder(address);
        if (cache != null) {
            cache.free(address);
        } else if (!large.free(address, LargeBlocks.ANY_SIZE)) {
            reportBad(address);
        }
    }

    /** Returns the cache of ours that has a live block at {@code address}. */
    private @Nullable Cache holder(long address) {
        long[] words = pageMap.tagWords();
        Cache cache = engine.registry.withKey(TagTable.keyOf(words, TagTable.indexOf(words, address)));
        if (isLive(cache, address)) {
            return cache;
        }
        cache = cacheAt(address);
        return isLive(cache, address) ? cache : null;
    }

    private boolean isLive(@Nullable Cache cache, long address) {
        long tag = cache != null && cache.family == large ? cache.tagOf(address) : 0;
        return tag != 0 && TagStore.isHeld(tag);
    }

    private @Nullable Cache cacheAt(long address) {
        Slab slab = pageMap.find(address);
        return slab == null ? null : (Cache) slab.layer().cache();
    }

    private long rowSalt() {
        return classes.followsRow() ? salt : ThreadTable.NO_SALT;
    }

    private long largeSize(long address) {
        long size = large.usableSize(address);
        if (size == 0) {
            reportBad(address);
        }
        return size;
    }

    private void reportBad(long address) {
        Cache cache = cacheAt(address);
        Cache expected = cache != null && cache.family == large ? cache : null;
        report(Diagnosis.of(engine, address, large, expected, "malloc"));
    }

    private Part sum(List<Cache> caches, long largeBlocks, long largeBytes) {
        Part sum = new Part(0, largeBlocks, 0, largeBytes, 0, 0);
        for (Statistics.Count count : Statistics.count(engine, caches)) {
            SlabLayer.Figures slabs = count.slabs();
            long size = count.cache().blockSize();
            long free = slabs.blocks() - count.inUse();
            sum = new Part(
                    sum.slabs() + slabs.slabs(),
                    sum.usedBlocks() + count.inUse(),
                    sum.freeBlocks() + free,
                    sum.usedBytes() + count.inUse() * size,
                    sum.freeBytes() + free * size,
                    sum.overheadBytes() + slabs.bytes() - slabs.blocks() * size);
        }
        return sum;
    }
}
