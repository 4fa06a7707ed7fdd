package io.umem.slab.scope;

import io.umem.Umem;
import io.umem.internal.NativeMemory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The blocks of one arena. It does no locking: an arena that threads share calls it under its monitor. */
final class ArenaBlocks {
    /** Every block of at least this size has this alignment without asking. */
    static final long NATURAL_ALIGNMENT = 16;

    /** Above this, {@code zalloc} is faster: it may know that the pages are already zero. */
    private static final long SMALL = 128 * 1024;

    private static final int ENTRY = 3;

    final Umem umem;

    /** The address, size and alignment of each block. */
    private long[] entries = new long[4 * ENTRY];

    private int end;
    private boolean sealed;

    /** Whether an error has ended a {@link #settle}, and no one has yet taken it up again. */
    private volatile boolean cutShort;

    ArenaBlocks(Umem umem) {
        this.umem = umem;
    }

    /** Returns the size of the block behind a segment. An empty one has an address of its own, as in the JDK. */
    static long blockSize(long size, long alignment) {
        if (size < 0) {
            throw new IllegalArgumentException("The size is negative: " + size);
        }
        if (alignment <= 0 || (alignment & (alignment - 1)) != 0) {
            throw new IllegalArgumentException("The alignment is not a power of two: " + alignment);
        }
        return Math.max(size, 1);
    }

    /** Returns a zeroed block that is not yet recorded, or {@link Umem#NULL}. Needs no lock. */
    long obtain(long size, long alignment) {
        if (!isNatural(size, alignment)) {
            return zeroed(umem.allocAligned(size, alignment), size);
        }
        return size <= SMALL ? zeroed(umem.alloc(size), size) : umem.zalloc(size);
    }

    /** Returns whether any block of this size has this alignment. The size is not padded, or a redzone would start late. */
    private static boolean isNatural(long size, long alignment) {
        return alignment <= Math.min(size, NATURAL_ALIGNMENT);
    }

    private static long zeroed(long address, long size) {
        if (address != Umem.NULL && size > SMALL) {
            NativeMemory.zeroSparingly(address, size);
        } else if (address != Umem.NULL) {
            NativeMemory.zero(address, size);
        }
        return address;
    }

    /** Undoes {@link #obtain}. Needs no lock. */
    void release(long address, long size, long alignment) {
        if (isNatural(size, alignment)) {
            umem.free(address, size);
        } else {
            umem.freeAligned(address, size, alignment);
        }
    }

    /** Takes charge of a block. If this throws, the block is still the caller's. */
    void record(long address, long size, long alignment) {
        if (sealed) {
            throw closed();
        }
        int at = end;
        if (at == entries.length) {
            entries = Arrays.copyOf(entries, (int) Math.min(2L * at, Integer.MAX_VALUE));
        }
        entries[at] = address;
        entries[at + 1] = size;
        entries[at + 2] = alignment;
        end = at + ENTRY;
    }

    /** Refuses further records, after which {@link #settle} needs no lock. */
    void seal() {
        sealed = true;
    }

    /** Returns the bytes recorded. */
    long bytes() {
        long bytes = 0;
        for (int at = 0; at < end; at += ENTRY) {
            bytes += entries[at + 1];
        }
        return bytes;
    }

    /** Returns whether the caller is to finish a {@link #settle} that an error cut short. */
    synchronized boolean resume() {
        boolean resumed = cutShort;
        cutShort = false;
        return resumed;
    }

    /** Frees every block, and only then throws any exception. An error ends it at once, and costs the block in hand. */
    void settle() {
        RuntimeException failure = null;
        try {
            while (end > 0) {
                end -= ENTRY;
                try {
                    release(entries[end], entries[end + 1], entries[end + 2]);
                } catch (RuntimeException e) {
                    failure = merge(failure, e);
                }
            }
        } catch (Error e) {
            cutShort = true;
            throw e;
        }
        if (failure != null) {
            throw failure;
        }
    }

    static IllegalStateException closed() {
        return new IllegalStateException("The arena is closed");
    }

    private static RuntimeException merge(@Nullable RuntimeException first, RuntimeException next) {
        if (first == null) {
            return next;
        }
        first.addSuppressed(next);
        return first;
    }
}
