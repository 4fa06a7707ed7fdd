package io.umem.slab.thread;

import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.LargeBlocks;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thread cache's free large blocks, of whatever sizes. A request takes one that is at most a quarter too large.
 * The caller holds the thread cache's lock.
 */
final class LargeBin {
    /** A larger block takes so long to use that the heap's lock does not matter. */
    static final long MAX_SIZE = 4 << 20;

    private static final int SLOTS = 32;

    /** A miss here takes locks that all threads share, and so counts for more than a small block's. */
    private static final long EARNED_BY_A_MISS = 1024;

    private final Budget.Account account;
    private final long[] capacities = new long[SLOTS];
    private final @Nullable LargeBlock[] blocks = new LargeBlock[SLOTS];
    private int count;
    private long bytes;
    private long granted;
    private int nextToGo;

    LargeBin(Budget.Account account) {
        this.account = account;
    }

    long bytes() {
        return bytes;
    }

    long granted() {
        return granted;
    }

    @SuppressWarnings("ReferenceEquality")
    @Nullable
    LargeBlock take(LargeBlocks family, long size, long alignment) {
        long tolerance = size >>> 2;
        for (int slot = count - 1; slot >= 0; slot--) {
            if (Long.compareUnsigned(capacities[slot] - size, tolerance) <= 0) {
                LargeBlock block = Objects.requireNonNull(blocks[slot]);
                if (block.family == family && (block.address() & (alignment - 1)) == 0) {
                    return remove(slot);
                }
            }
        }
        account.earn(EARNED_BY_A_MISS);
        return null;
    }

    /** Keeps a block, if need be in place of others, unless it is too large for the bytes that are to be had. */
    boolean put(LargeBlock block) {
        long size = block.capacity();
        if (size > Math.min(MAX_SIZE, account.mostForOneBin())) {
            return false;
        }
        if (count == SLOTS) {
            evictOne();
        }
        if (bytes + size > granted && account.grant(1, size) == 1) {
            granted += size;
        }
        if (size > granted) {
            return false;
        }
        while (bytes + size > granted) {
            evictOne();
        }
        capacities[count] = size;
        blocks[count++] = block;
        bytes += size;
        return true;
    }

    /** Gives every block back to the heap, and the bytes back to the budget. */
    void evictAll() {
        while (count > 0) {
            evictOne();
        }
        account.giveBack(granted);
        granted = 0;
    }

    private void evictOne() {
        nextToGo = (nextToGo + 1) % count;
        LargeBlock block = remove(nextToGo);
        block.owner().destroy(block);
    }

    private LargeBlock remove(int slot) {
        LargeBlock block = Objects.requireNonNull(blocks[slot]);
        bytes -= capacities[slot];
        count--;
        capacities[slot] = capacities[count];
        blocks[slot] = blocks[count];
        blocks[count] = null;
        return block;
    }
}
