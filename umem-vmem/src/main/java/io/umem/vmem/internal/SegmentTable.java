package io.umem.vmem.internal;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Segments by their start, chained through {@link Segment#link}. This is linear hashing over pages of buckets: the table
 * grows and shrinks a bucket at a time, so no operation pauses to rehash it, and shrinking allocates nothing.
 */
final class SegmentTable {
    private static final int PAGE_SHIFT = 7;
    private static final int PAGE = 1 << PAGE_SHIFT;
    private static final int MAX_BUCKETS = 1 << 30;

    /** Buckets kept beyond four for each segment, so that a small working set never resizes the table. */
    private static final int SLACK = 1024;

    private static final @Nullable Segment[] NO_PAGE = {};

    private @Nullable Segment[][] pages = {new Segment[PAGE]};
    private int buckets = PAGE;

    /** One less than the smallest power of two that is at least {@code buckets}. */
    private int mask = PAGE - 1;

    private long count;

    @Nullable
    Segment find(long start) {
        Segment segment = head(bucketOf(start));
        while (segment != null && segment.start != start) {
            segment = segment.link;
        }
        return segment;
    }

    /** Makes room for one more segment. It is the only method that allocates. */
    void reserve() {
        if (count >= buckets && buckets < MAX_BUCKETS) {
            split();
        }
    }

    void add(Segment segment) {
        assert count < buckets || buckets == MAX_BUCKETS : "no room was reserved";
        push(segment);
        count++;
    }

    void remove(Segment segment) {
        int bucket = bucketOf(segment.start);
        Segment before = null;
        for (Segment s = head(bucket); s != null && s != segment; s = s.link) {
            before = s;
        }
        if (before == null) {
            setHead(bucket, segment.link);
        } else {
            before.link = segment.link;
        }
        count--;
        while (buckets > 4 * count + SLACK) {
            merge();
        }
    }

    int buckets() {
        return buckets;
    }

    void verify(long expectedCount, List<String> faults) {
        long chained = 0;
        for (int bucket = 0; bucket < buckets; bucket++) {
            for (Segment s = head(bucket); s != null && chained <= expectedCount; s = s.link) {
                chained++;
            }
        }
        if (chained != expectedCount || count != expectedCount) {
            faults.add("the hash table counts " + count + " segments and chains " + chained + ", not " + expectedCount);
        }
    }

    private void split() {
        if (buckets % PAGE == 0) {
            int page = buckets / PAGE;
            if (page == pages.length) {
                pages = Arrays.copyOf(pages, 2 * page);
            }
            pages[page] = new Segment[PAGE];
        }
        int divided = buckets - Integer.highestOneBit(buckets);
        setBuckets(buckets + 1);
        rehash(divided);
    }

    private void merge() {
        setBuckets(buckets - 1);
        rehash(buckets);
        if (buckets % PAGE == 0) {
            pages[buckets / PAGE] = NO_PAGE;
        }
    }

    private void setBuckets(int buckets) {
        this.buckets = buckets;
        this.mask = -1 >>> Integer.numberOfLeadingZeros(buckets - 1);
    }

    private void rehash(int bucket) {
        Segment segment = head(bucket);
        setHead(bucket, null);
        while (segment != null) {
            Segment following = segment.link;
            push(segment);
            segment = following;
        }
    }

    private void push(Segment segment) {
        int bucket = bucketOf(segment.start);
        segment.link = head(bucket);
        setHead(bucket, segment);
    }

    private int bucketOf(long start) {
        // Two rounds, because starts may differ only in their high bits and the bucket comes from the low ones.
        long mixed = start * 0x9e3779b97f4a7c15L;
        int bucket = (int) (((mixed ^ (mixed >>> 32)) * 0x9e3779b97f4a7c15L) >>> 32) & mask;
        return bucket < buckets ? bucket : bucket & (mask >>> 1);
    }

    private @Nullable Segment head(int bucket) {
        return pages[bucket >>> PAGE_SHIFT][bucket & (PAGE - 1)];
    }

    private void setHead(int bucket, @Nullable Segment segment) {
        pages[bucket >>> PAGE_SHIFT][bucket & (PAGE - 1)] = segment;
    }
}
