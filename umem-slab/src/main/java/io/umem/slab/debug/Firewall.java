package io.umem.slab.debug;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.umem.internal.UmemLog;
import io.umem.slab.heap.Heap;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Raises and lowers fences. Where it cannot, it warns once, and blocks have a redzone instead. */
final class Firewall {
    private static final int USUAL_MAX_MAP_COUNT = 65_530;

    /** The fences that are up in all allocators, since the limit on mappings is the process's. */
    private static final AtomicInteger RAISED = new AtomicInteger();

    private final Heap heap;
    private final long threshold;
    private final int budget;
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile boolean hasWorked;
    private volatile boolean hasFailed;

    Firewall(Heap heap, long threshold) {
        this.heap = heap;
        this.threshold = threshold;
        // A fence splits a mapping in three. Half of the limit is left to the JVM, which dies without mappings.
        budget = threshold > 0 ? maxMapCount() / 4 : 0;
    }

    boolean covers(long size) {
        return threshold > 0 && size >= threshold;
    }

    /** Returns whether another fence is worth its page. */
    boolean hasRoom() {
        if (RAISED.get() >= budget) {
            warn(budget + " fences are up, which is all that vm.max_map_count leaves room for");
            return false;
        }
        return hasWorked || !hasFailed;
    }

    /** Makes a page inaccessible, and returns whether it could. */
    boolean raise(long page) {
        if (!hasRoom()) {
            return false;
        }
        if (!heap.protect(page, heap.pageSize(), false)) {
            hasFailed = true;
            warn("the backend cannot protect a page");
            return false;
        }
        hasWorked = true;
        RAISED.incrementAndGet();
        return true;
    }

    /** Makes a page accessible again. If it cannot, the page must never be reused. */
    boolean lower(long page) {
        if (!heap.protect(page, heap.pageSize(), true)) {
            UmemLog.error("firewall: page 0x" + Long.toHexString(page) + " stays inaccessible, and out of use", null);
            return false;
        }
        RAISED.decrementAndGet();
        return true;
    }

    private void warn(String why) {
        if (!warned.getAndSet(true)) {
            UmemLog.warn("firewall: " + why + "; a block that gets no fence has a redzone instead");
        }
    }

    private static int maxMapCount() {
        // The kernel answers only the first read of this file, so that one must be long enough.
        byte[] text = new byte[32];
        try (InputStream in = new FileInputStream("/proc/sys/vm/max_map_count")) {
            return Integer.parseInt(new String(text, 0, Math.max(0, in.read(text)), US_ASCII).strip());
        } catch (IOException | NumberFormatException e) {
            return USUAL_MAX_MAP_COUNT;
        }
    }
}
