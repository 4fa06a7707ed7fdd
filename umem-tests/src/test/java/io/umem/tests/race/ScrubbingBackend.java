package io.umem.tests.race;

import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;

/**
 * Hands out the same addresses in every run, so that an interleaving can be replayed, and wipes what it is given back,
 * so that a block that loses its pages loses its stamp. Only one may be in use at a time.
 */
final class ScrubbingBackend implements Backend {
    /** The distance between spans. It is what the smallest page map covers, so that their first slabs collide there. */
    static final long STRIDE = 4 << 20;

    private static final int PLACES = 8;
    private static final MemorySegment MEMORY = Arena.global().allocate(PLACES * STRIDE, STRIDE);

    private final BitSet used = new BitSet();
    private int closes;

    /** Returns whether every span came back, and the backend was closed once. */
    boolean isDone() {
        return used.isEmpty() && closes == 1;
    }

    @Override
    public long pageSize() {
        return 4096;
    }

    @Override
    public MemorySegment acquire(long minSize) {
        int place = used.nextClearBit(0);
        if (place == PLACES || minSize > STRIDE) {
            return null;
        }
        used.set(place);
        return MEMORY.asSlice(place * STRIDE, minSize);
    }

    @Override
    public void release(MemorySegment span) {
        purge(span);
        used.clear((int) ((span.address() - MEMORY.address()) / STRIDE));
    }

    @Override
    public boolean purge(MemorySegment pages) {
        pages.fill((byte) 0);
        return true;
    }

    @Override
    public boolean commitsOnTouch() {
        return true;
    }

    @Override
    public void close() {
        closes++;
    }
}
