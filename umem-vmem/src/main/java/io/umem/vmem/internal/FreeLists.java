package io.umem.vmem.internal;

import io.umem.vmem.Fit;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The free segments, and the four ways to choose one. List {@code n} holds the sizes from 2^n up to 2^(n+1), newest
 * first. A segment that changes counts as new and leaves the indexes, so those that an index lacks are always at the
 * front of their lists, where the next search finds them.
 */
final class FreeLists {
    /** How many segments of a list instant fit looks at before it tries a larger list. */
    private static final int PROBES = 4;

    private final @Nullable Segment[] heads = new Segment[Long.SIZE];
    private final OrderedIndex bySize = OrderedIndex.bySize();
    private final OrderedIndex byAddress = OrderedIndex.byAddress();

    /** Bit {@code n} is set when list {@code n} is not empty. */
    private long occupied;

    void add(Segment segment) {
        int list = listOf(segment.size);
        Segment head = heads[list];
        segment.link = head;
        if (head != null) {
            head.backLink = segment;
        }
        heads[list] = segment;
        occupied |= 1L << list;
    }

    void remove(Segment segment) {
        unindex(segment);
        Segment before = segment.backLink;
        Segment after = segment.link;
        if (after != null) {
            after.backLink = before;
        }
        if (before != null) {
            before.link = after;
            segment.backLink = null;
        } else {
            int list = listOf(segment.size);
            heads[list] = after;
            if (after == null) {
                occupied &= ~(1L << list);
            }
        }
    }

    /** Moves the ends of a free segment. */
    void reshape(Segment segment, long start, long size) {
        boolean staysInPlace = segment.backLink == null && listOf(size) == listOf(segment.size);
        if (staysInPlace) {
            unindex(segment);
        } else {
            remove(segment);
        }
        segment.start = start;
        segment.size = size;
        if (!staysInPlace) {
            add(segment);
        }
    }

    /** Chooses a segment for the request. Next fit is first fit here: the caller narrows the request's range. */
    @Nullable
    Segment choose(Request request, Fit fit) {
        if (fit == Fit.INSTANT) {
            return instant(request);
        }
        return search(fit == Fit.BEST ? bySize : byAddress, request);
    }

    void dropSpares() {
        bySize.dropSpares();
        byAddress.dropSpares();
    }

    private @Nullable Segment instant(Request request) {
        boolean sawAll = true;
        for (long lists = listsFor(request); lists != 0; lists &= lists - 1) {
            Segment segment = heads[Long.numberOfTrailingZeros(lists)];
            for (int probe = 0; probe < PROBES && segment != null; probe++) {
                if (request.placeIn(segment) != Ranges.NONE) {
                    return segment;
                }
                segment = segment.link;
            }
            sawAll &= segment == null;
        }
        return sawAll ? null : search(request.hasRange() ? byAddress : bySize, request);
    }

    /** Indexes only the lists that could serve, since the small holes of a fragmented map are many. */
    private @Nullable Segment search(OrderedIndex index, Request request) {
        for (long lists = listsFor(request); lists != 0; lists &= lists - 1) {
            Segment oldest = null;
            for (Segment s = heads[Long.numberOfTrailingZeros(lists)]; s != null && !index.holds(s); s = s.link) {
                oldest = s;
            }
            // Oldest first: if the Java heap runs out, those that are left are still at the front.
            for (Segment s = oldest; s != null; s = s.backLink) {
                index.add(s);
            }
        }
        return index.search(request);
    }

    /** Returns a bit for each list that may have a segment large enough. */
    private long listsFor(Request request) {
        return occupied & (-1L << listOf(request.size));
    }

    private void unindex(Segment segment) {
        if (segment.indexes != 0) {
            bySize.removeIfHeld(segment);
            byAddress.removeIfHeld(segment);
        }
    }

    private static int listOf(long size) {
        return Long.SIZE - 1 - Long.numberOfLeadingZeros(size);
    }

    /** Checks that the lists hold exactly the given segments, and empties that set as it goes. */
    void verify(Set<Segment> free, List<String> faults) {
        bySize.verify(free.stream().filter(bySize::holds).count(), faults);
        byAddress.verify(free.stream().filter(byAddress::holds).count(), faults);
        for (int list = 0; list < heads.length; list++) {
            if ((heads[list] != null) != ((occupied & (1L << list)) != 0)) {
                faults.add("the bit of free list " + list + " is wrong");
            }
            Segment before = null;
            for (Segment s = heads[list]; s != null; s = s.link) {
                if (!free.remove(s) || listOf(s.size) != list || s.backLink != before) {
                    faults.add(s + " is misplaced in free list " + list);
                    break;
                }
                if (before != null && (before.indexes & ~s.indexes) != 0) {
                    faults.add(s + " is hidden from an index");
                }
                before = s;
            }
        }
        if (!free.isEmpty()) {
            faults.add(free.size() + " free segments are on no free list");
        }
    }
}
