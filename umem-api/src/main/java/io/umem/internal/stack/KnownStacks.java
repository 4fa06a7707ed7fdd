package io.umem.internal.stack;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks of one thread's stack, by their fingerprints. Only that thread may use it. */
final class KnownStacks {
    /** The words by which the copies in {@link #find} and in {@link #learn} may differ in depth. */
    private static final int SLACK = 64;

    private record Known(Fingerprint print, Throwable walk) {}

    private final List<Known> known = new ArrayList<>();
    private final Jvm jvm;
    private final StackCopy copy;

    /** The words that are copied. The rest of the stack, most of which is the C library's, would only flush caches. */
    private int from;

    private int to;

    /** Cleared by a collection, after which the code that a fingerprint points to may be gone. */
    private WeakReference<@Nullable Object> canary = new WeakReference<>(new Object());

    KnownStacks(Jvm jvm, StackCopy copy) {
        this.jvm = jvm;
        this.copy = copy;
    }

    void clear() {
        known.clear();
        from = 0;
        to = 0;
    }

    /** Returns an earlier walk of the present stack, if one is known. */
    @Nullable
    Throwable find() {
        if (canary.refersTo(null)) {
            known.clear();
            canary = new WeakReference<>(new Object());
        }
        copy.take(from, to);
        for (Known each : known) {
            if (each.print.matches(copy)) {
                return each.walk;
            }
        }
        return null;
    }

    /** Keeps a walk of the stack that {@link #find} has just missed, or else makes sure of copying all of it next time. */
    void learn(Throwable walk) {
        int innermost = innermost(from, to);
        if (innermost >= 0) {
            copy.take(to, copy.length()); // an ending thread enters Java anew, and perhaps further out
            int end = endOfJavaFrames();
            if (end == to) {
                known.add(new Known(new Fingerprint(copy, innermost, to, jvm.code()), walk));
            }
            to = end;
        } else {
            widen();
        }
    }

    private void widen() {
        copy.take(0, copy.length());
        int innermost = innermost(0, copy.length());
        if (innermost >= 0) {
            int start = Math.max(0, innermost - SLACK);
            from = from == to ? start : Math.min(from, start);
            to = endOfJavaFrames();
        }
    }

    private int innermost(int start, int end) {
        int marked = copy.firstMarked(start, end);
        return marked >= 0 && copy.word(marked) == jvm.copyReturn() ? marked : -1;
    }

    /** Returns the index after the outermost return address, or {@link #to} if that is more. */
    private int endOfJavaFrames() {
        int end = copy.length();
        while (end > to && !jvm.code().contains(copy.word(end - 1))) {
            end--;
        }
        return end;
    }
}
