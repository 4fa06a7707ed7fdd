package io.umem.internal.stack;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks of one thread's stack, by their fingerprints. Only that thread may use it. */
final class KnownStacks {
    /** The words by which the copies in {@link #find} and in {@link #learn} may differ in depth. */
    private static final int SLACK = 64;

    /** The words beyond the copy in which to look for more frames: more than the JVM's two ways into a thread differ. */
    private static final int LOOK_OUT = 256;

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
    }

    /** Returns an earlier walk of the present stack, if one is known. */
    @Nullable
    Throwable find() {
        if (canary.refersTo(null)) {
            known.clear();
            canary = new WeakReference<>(new Object());
        }
        copy.take(from, to);
        for (int i = known.size() - 1; i >= 0; i--) { // the older ones may be of code that was compiled again
            Known each = known.get(i);
            if (each.print.matches(copy)) {
                return each.walk;
            }
        }
        return null;
    }

    /** Keeps a walk of the stack that {@link #find} has just missed, or else makes sure of copying all of it next time. */
    void learn(Throwable walk) {
        int innermost = innermost(from, to);
        if (innermost >= 0 && hasNoFramesFurtherOut()) {
            known.add(new Known(new Fingerprint(copy, innermost, to, jvm.code()), walk));
        } else {
            widen();
        }
    }

    /** A thread that is ending enters Java anew, and perhaps further out. */
    private boolean hasNoFramesFurtherOut() {
        int end = Math.min(to + LOOK_OUT, copy.length());
        copy.take(to, end);
        return endOfJavaFrames(end) == to;
    }

    private void widen() {
        copy.take(0, copy.length());
        int innermost = innermost(0, copy.length());
        if (innermost >= 0) {
            int start = Math.max(0, innermost - SLACK);
            from = from == to ? start : Math.min(from, start);
            to = endOfJavaFrames(copy.length());
        }
    }

    private int innermost(int start, int end) {
        int marked = copy.firstMarked(start, end);
        return marked >= 0 && copy.word(marked) == jvm.copyReturn() ? marked : -1;
    }

    /** Returns the index after the last return address below {@code limit}, or {@link #to} if that is more. */
    private int endOfJavaFrames(int limit) {
        int end = limit;
        while (end > to && !jvm.code().contains(copy.word(end - 1))) {
            end--;
        }
        return end;
    }
}
