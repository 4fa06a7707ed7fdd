package io.umem.tests.contract;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.AllocFlag;
import io.umem.ObjectCache;
import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** A constructor and a destructor that keep count, and notice a call that should not have been made. */
public final class Census implements ObjectCache.Constructor, ObjectCache.Destructor {
    private static final long CONSTRUCTED = 0x0B1EC7_0B1EC7L;

    private final Set<Long> alive = ConcurrentHashMap.newKeySet();
    private final AtomicInteger constructions = new AtomicInteger();

    /** Kept here and not thrown, since what a destructor throws is only logged. */
    private final Queue<String> wrongs = new ConcurrentLinkedQueue<>();

    /** Starts a cache of buffers of 8 bytes or more, whose first word is this census's. */
    public ObjectCache.Builder cache(Umem umem, String name, long size) {
        return umem.cache(name, size).constructor(this).destructor(this);
    }

    @Override
    public boolean construct(MemorySegment buffer, AllocFlag flag) {
        constructions.incrementAndGet();
        if (!alive.add(buffer.address())) {
            wrongs.add("constructed twice: " + buffer);
        }
        buffer.set(JAVA_LONG, 0, CONSTRUCTED);
        return true;
    }

    @Override
    public void destroy(MemorySegment buffer) {
        if (!alive.remove(buffer.address()) || buffer.get(JAVA_LONG, 0) != CONSTRUCTED) {
            wrongs.add("destroyed, but not in its constructed state: " + buffer);
        }
        buffer.set(JAVA_LONG, 0, 0);
    }

    /** Checks that a buffer was handed out constructed, and stamps what follows the first word. */
    public Stamped stamp(Umem umem, ObjectCache cache, long buffer, long size) {
        if (!alive.contains(buffer) || umem.segment(buffer, size).get(JAVA_LONG, 0) != CONSTRUCTED) {
            throw new AssertionError("handed out unconstructed: 0x" + Long.toHexString(buffer));
        }
        return Stamped.of(umem, buffer + Long.BYTES, size - Long.BYTES, _ -> cache.free(buffer));
    }

    /** Returns {@code count} new buffers. */
    public Holdings take(Umem umem, ObjectCache cache, int count, long size) {
        Holdings held = new Holdings(umem);
        for (int i = 0; i < count; i++) {
            held.add(stamp(umem, cache, cache.alloc(), size));
        }
        return held;
    }

    public int constructions() {
        return constructions.get();
    }

    /** Returns how many buffers are constructed now, provided that every call so far was in order. */
    public int alive() {
        assertThat(wrongs).isEmpty();
        return alive.size();
    }
}
