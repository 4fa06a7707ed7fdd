package io.umem.slab.heap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The spans in address order. It is immutable, so that it can be searched with no lock. */
final class SpanIndex {
    static final SpanIndex EMPTY = new SpanIndex(List.of());

    private final List<HeapSpan> spans;
    private final long[] bases;

    private SpanIndex(List<HeapSpan> spans) {
        this.spans = List.copyOf(spans);
        bases = new long[spans.size()];
        Arrays.setAll(bases, i -> spans.get(i).base);
    }

    @Nullable
    HeapSpan containing(long address) {
        int position = floor(address);
        if (position < 0) {
            return null;
        }
        HeapSpan span = spans.get(position);
        return address - span.base < span.size ? span : null;
    }

    SpanIndex with(HeapSpan span) {
        List<HeapSpan> copy = new ArrayList<>(spans);
        copy.add(floor(span.base) + 1, span);
        return new SpanIndex(copy);
    }

    SpanIndex without(HeapSpan span) {
        List<HeapSpan> copy = new ArrayList<>(spans);
        copy.remove(floor(span.base));
        return new SpanIndex(copy);
    }

    List<HeapSpan> spans() {
        return spans;
    }

    private int floor(long address) {
        int found = Arrays.binarySearch(bases, address);
        return found >= 0 ? found : -found - 2;
    }
}
