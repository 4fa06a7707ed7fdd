package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import io.umem.UmemException;
import io.umem.internal.Headroom;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.slabs.Tenant;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of one malloc. Its caches are exact: the page map gives a block's size, and its state byte says if it is
 * held.
 */
@SuppressWarnings("ReferenceEquality") // families are told apart by identity
final class SlabMalloc extends MallocHeap implements Misses {
    /** A block up to this size is never moved to make it smaller. */
    private static final int NOT_WORTH_SHRINKING = 128;

    /** A large block that shrinks by more than this, or by a quarter, gives its tail back. */
    private static final long TAIL_WORTH_GIVING_BACK = 1 << 20;

    private final Engine engine;
    private final ClassCaches classes;
    private final LargeCache large;
    private final LargeBlocks family;
    private final PageMap pageMap;
    private final char[] keys;
    private final long salt;

    SlabMalloc(Engine engine) {
        this.engine = engine;
        large = new LargeCache(engine, "malloc_oversize");
        family = large.blocks;
        classes = new ClassCaches(engine, family, "malloc_", true, SmallBlocks.DEFAULT);
        pageMap = engine.pageMap;
        keys = classes.keys;
        salt = engine.threads.salt();
    }

    @Override
    public long allocate(long size) {
        long[] area = ThreadTable.find(salt);
        long block = SizeClasses.isSmall(size) ? Bins.pop(area, keys[ClassCaches.fineEntry(size)], true) : Bins.NONE;
        return block > 0 ? block : Misses.alloc(this, size, area, block);
    }

    @Override
    public void free(long address) {
        long[] area = ThreadTable.find(salt);
        Tenant slab = pageMap.peek(address);
        int outcome =
                slab != null && slab.family == family ? Bins.push(area, slab.key, true, slab, address) : Bins.REFUSED;
        if (outcome != Bins.PUSHED) {
            Misses.free(this, address, LargeCache.ANY_SIZE, area, outcome);
        }
    }

    @Override
    public long allocateZeroed(long size) {
        if (size > MAX_CLASS_SIZE && classes.cacheOf(size) == null) {
            return large.alloc(size, 1, true);
        }
        long address = allocate(size);
        if (address != 0) {
            NativeMemory.zeroBlock(address, size);
        }
        return address;
    }

    @Override
    public long allocateAligned(long size, long alignment) {
        if (alignment <= 8 || (alignment == 16 && size > 8)) {
            return allocate(size);
        }
        Cache cache = classes.cacheOf(Math.max(size, 1), alignment);
        return cache != null ? cache.alloc() : large.alloc(Math.max(size, 1), alignment, false);
    }

    @Override
    public long reallocateQuickly(long address, long size) {
        Slab slab = slabHolding(address);
        LargeBlock block = slab == null ? large.held(address) : null;
        long usable = slab != null ? slab.blockSize() : block != null ? block.heldBytes() : 0;
        if (slab != null ? suits(usable, size) : keepsItsTail(usable, size)) {
            return address;
        }
        if (usable == 0 || (block != null && size <= usable)) {
            return 0;
        }
        long moved = block != null ? large.grow(block, size) : 0;
        if (moved != 0) {
            return moved;
        }
        // A block that grows is likely to grow again, so it gets at least a quarter more.
        long roomy = size > usable ? Math.max(size, Math.min(usable + usable / 4, MAX_CLASS_SIZE)) : size;
        moved = size > MAX_CLASS_SIZE && size > usable ? large.allocToGrow(size, usable) : allocate(roomy);
        if (moved != 0) {
            copy(address, moved, Heap.roundUp(Math.min(size, usable), 8));
            free(address);
        }
        return moved;
    }

    @Override
    public boolean resize(long address, long size) {
        Slab slab = slabHolding(address);
        if (slab != null) {
            return suits(slab.blockSize(), size);
        }
        LargeBlock block = largeOrReport(address);
        if (block == null || size < Math.min(block.heldBytes(), MAX_CLASS_SIZE) / 2) {
            return false;
        }
        return keepsItsTail(block.heldBytes(), size) || large.resize(block, size);
    }

    @Override
    public long usableSize(long address) {
        Slab slab = slabHolding(address);
        LargeBlock block = slab == null ? largeOrReport(address) : null;
        return slab != null ? slab.blockSize() : block != null ? block.heldBytes() : 0;
    }

    @Override
    public boolean isSmall(long address) {
        Headroom.ensure();
        Slab slab = slabHolding(address);
        if (slab == null) {
            var _ = largeOrReport(address);
        }
        return slab != null && classes.isSmall((Cache) slab.layer().cache());
    }

    @Override
    public boolean configure(SmallBlocks rule) {
        Headroom.ensure();
        return classes.configure(rule);
    }

    @Override
    public boolean hasAllocatedSmall() {
        Headroom.ensure();
        return !classes.caches(true).isEmpty();
    }

    @Override
    public void report(UmemException error) {
        engine.faults().report(error);
    }

    @Override
    public Usage usage() {
        Headroom.ensure();
        LargeBlocks.Sums sums = family.sums();
        return new Usage(sum(classes.caches(true), 0, 0), sum(classes.caches(false), sums.blocks(), sums.bytes()));
    }

    @Override
    public long pageSize() {
        return engine.heap().pageSize();
    }

    @Override
    public long maxSize() {
        return engine.heap().maxSize();
    }

    @Override
    public long allocSlowly(long size, long[] area, long popped) {
        Cache cache = classes.cacheOf(Math.max(size, 1));
        return cache != null ? cache.allocSlowly(size, area, popped) : large.alloc(size, 1, false);
    }

    @Override
    public void freeSlowly(long address, long size, long[] area, int outcome) {
        Headroom.ensure();
        if (outcome == Bins.IN_DOUBT && engine.pushTookEffect(area, address)) {
            return;
        }
        if (pageMap.find(address) instanceof Slab slab && slab.family == family) {
            ((Cache) slab.layer().cache()).checkAndFree(address);
            engine.faults().logDeferred(); // A realloc that threw now would lose both its blocks.
        } else if (!large.free(address, size)) {
            reportBad(address);
        }
    }

    /** Returns the slab of ours in which a caller holds a block at {@code address}. */
    private @Nullable Slab slabHolding(long address) {
        return pageMap.find(address) instanceof Slab slab && slab.family == family && slab.mayBeHeld(address)
                ? slab
                : null;
    }

    private @Nullable LargeBlock largeOrReport(long address) {
        LargeBlock block = large.held(address);
        if (block == null) {
            reportBad(address);
        }
        return block;
    }

    private void reportBad(long address) {
        Headroom.ensure();
        Cache expected = pageMap.search(address) instanceof Slab slab && slab.family == family
                ? (Cache) slab.layer().cache()
                : null;
        report(Diagnosis.of(engine, address, family, expected, "malloc"));
    }

    private static boolean suits(long usable, long size) {
        return size <= usable && (size >= usable / 2 || usable <= NOT_WORTH_SHRINKING);
    }

    /** Returns whether a large block holds {@code size} bytes with too few to spare to give them back. */
    private static boolean keepsItsTail(long held, long size) {
        return size <= held && held - size <= Math.min(held / 4, TAIL_WORTH_GIVING_BACK);
    }

    /** Up to four words are copied with no loop, whose end would be mispredicted. */
    private static void copy(long from, long to, long bytes) {
        if (bytes > 32) {
            NativeMemory.copy(from, to, bytes);
            return;
        }
        long last = bytes - 8;
        long second = Math.min(8, last);
        long third = Math.min(16, last);
        NativeMemory.putLong(to, NativeMemory.getLong(from));
        NativeMemory.putLong(to + second, NativeMemory.getLong(from + second));
        NativeMemory.putLong(to + third, NativeMemory.getLong(from + third));
        NativeMemory.putLong(to + last, NativeMemory.getLong(from + last));
    }

    private Part sum(List<Cache> caches, long largeBlocks, long largeBytes) {
        Part sum = new Part(0, largeBlocks, 0, largeBytes, 0, 0);
        for (Ledger.Count count : engine.ledger.count(caches)) {
            SlabLayer.Totals slabs = count.slabs();
            long size = count.cache().shape.size();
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
