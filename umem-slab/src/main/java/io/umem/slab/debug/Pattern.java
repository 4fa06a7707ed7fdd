package io.umem.slab.debug;

import io.umem.internal.NativeMemory;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** What memory is filled with. A pattern is in native byte order, and starts with the range that it is written to. */
enum Pattern {
    FRESH(0xbaddcafe_baddcafeL),
    FREED(0xdeadbeef_deadbeefL),
    REDZONE(0xfeedface_feedfaceL);

    static final long INTACT = -1;

    private static final int CHUNK = 4096;

    @SuppressWarnings("ImmutableEnumChecker") // only ever read
    private final MemorySegment chunk;

    Pattern(long word) {
        long[] words = new long[CHUNK / Long.BYTES];
        Arrays.fill(words, word);
        chunk = MemorySegment.ofArray(words);
    }

    /** Sums up memory whose contents have to be kept, and so cannot be a pattern. */
    static int checksum(long address, long size) {
        CRC32C sum = new CRC32C();
        for (long done = 0, step = 1 << 30; done < size; done += step) {
            sum.update(NativeMemory.ALL
                    .asSlice(address + done, Math.min(step, size - done))
                    .asByteBuffer());
        }
        return (int) sum.getValue();
    }

    /** Writes the bytes {@code [from, to)} of a pattern that starts at {@code address}. */
    void fill(long address, long from, long to) {
        for (long at = from; at < to; ) {
            long phase = at % Long.BYTES;
            long step = Math.min(CHUNK - phase, to - at);
            MemorySegment.copy(chunk, phase, NativeMemory.ALL, address + at, step);
            at += step;
        }
    }

    /** Returns the offset of the first byte that differs from this pattern, or {@link #INTACT}. */
    long firstDamage(long address, long size) {
        for (long done = 0; done < size; done += CHUNK) {
            long step = Math.min(CHUNK, size - done);
            long offset =
                    MemorySegment.mismatch(NativeMemory.ALL, address + done, address + done + step, chunk, 0, step);
            if (offset >= 0) {
                return done + offset;
            }
        }
        return INTACT;
    }
}
