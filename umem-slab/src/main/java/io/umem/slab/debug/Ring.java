package io.umem.slab.debug;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.Inspector.LogEntry;
import io.umem.internal.Headroom;
import io.umem.slab.sync.Mutex;
import java.util.LinkedList;
import java.util.List;

/** One log: the latest entries that fit its size, and at least the very latest. */
@SuppressWarnings("GuardedBy") // see Mutex
final class Ring {
    /** What an entry counts for, beside its contents. Its stack is shared with others. */
    private static final int ENTRY_BYTES = 128;

    private final Mutex lock = new Mutex();
    private final long capacity;

    @GuardedBy("lock")
    @SuppressWarnings("JdkObsolete") // an ArrayDeque that fails to grow loses its entries
    private final LinkedList<LoggedStep> entries = new LinkedList<>();

    @GuardedBy("lock")
    private long bytes;

    @SuppressWarnings("ArrayRecordComponent") // copied on the way out, and never compared
    record LoggedStep(String operation, long address, long size, String cache, Actor trace, byte[] contents)
            implements LogEntry {
        @Override
        public byte[] contents() {
            return contents.clone();
        }

        @Override
        public String toString() {
            return operation + " 0x" + Long.toHexString(address) + ", " + size + " bytes of " + cache + ", by " + trace;
        }
    }

    Ring(long capacity) {
        this.capacity = capacity;
    }

    boolean isOn() {
        return capacity > 0;
    }

    /** Returns the most bytes of contents that an entry may have. */
    long maxContents() {
        return Math.max(0, capacity - ENTRY_BYTES);
    }

    void add(LoggedStep entry) {
        lock.lock();
        try {
            entries.addLast(entry);
            bytes += ENTRY_BYTES + entry.contents.length;
            while (bytes > capacity && entries.size() > 1) {
                bytes -= ENTRY_BYTES + entries.removeFirst().contents.length;
            }
        } finally {
            lock.unlock();
        }
    }

    List<LogEntry> entries() {
        Headroom.ensure();
        lock.lock();
        try {
            return List.copyOf(entries);
        } finally {
            lock.unlock();
        }
    }
}
