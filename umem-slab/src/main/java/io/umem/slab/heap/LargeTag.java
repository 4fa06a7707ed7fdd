package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;

/**
 * The tag of a large block's segment.
 *
 * <pre>
 *    63    62                                           0
 * | warm | the size that was asked for, or 0 in a spare |
 * </pre>
 *
 * All pages of a <em>warm</em> segment are committed and in the working set, so it can be reused with no look at them.
 * Its span says that it may have pages to spare, and so the next trim comes by and clears the bit.
 */
final class LargeTag {
    private static final long WARM = Long.MIN_VALUE;

    private LargeTag() {}

    static void load() {}

    static long size(Segment segment) {
        return segment.tag() & ~WARM;
    }

    static void setSize(Segment segment, long size) {
        segment.setTag((segment.tag() & WARM) | size);
    }

    static boolean isWarm(Segment segment) {
        return segment.tag() < 0;
    }

    static void setWarm(Segment segment, boolean warm) {
        segment.setTag(size(segment) | (warm ? WARM : 0));
    }
}
