package io.umem.internal.os;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Says whether pages may be moved. Each piece that is moved stays a mapping of its own until its span is released, and
 * a JVM that runs out of mappings dies. So now and then this counts those of the process.
 */
final class MoveAllowance {
    /** A little under half of the usual {@code vm.max_map_count}. */
    static final int MOST_MAPPINGS = 30_000;

    /** The pieces moved, or the moves refused, from one count to the next. */
    static final int BETWEEN_COUNTS = 1024;

    private final String listing;
    private final AtomicLong sinceCount = new AtomicLong();
    private final AtomicLong pieces = new AtomicLong();
    private volatile boolean exhausted;

    /** Takes the path of a file that has a line for each mapping. */
    MoveAllowance(String listing) {
        this.listing = listing;
    }

    boolean allowsMove() {
        if (sinceCount.get() >= BETWEEN_COUNTS) {
            exhausted = countMappings() >= MOST_MAPPINGS;
            sinceCount.set(0);
        }
        if (exhausted) {
            sinceCount.incrementAndGet();
        }
        return !exhausted;
    }

    void notePiece() {
        sinceCount.incrementAndGet();
        pieces.incrementAndGet();
    }

    private long countMappings() {
        try (InputStream in = new FileInputStream(listing)) {
            byte[] buffer = new byte[8192];
            long lines = 0;
            for (int length; lines < MOST_MAPPINGS && (length = in.read(buffer)) > 0; ) {
                for (int i = 0; i < length; i++) {
                    lines += buffer[i] == '\n' ? 1 : 0;
                }
            }
            return lines;
        } catch (IOException e) {
            return 2 * pieces.get(); // the most that they can have added
        }
    }
}
