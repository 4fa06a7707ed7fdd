package io.umem.internal.stack;

import io.umem.internal.os.ThreadStack;
import org.jspecify.annotations.Nullable;

/** Decides which of one thread's walks are worth remembering, and for how long. */
final class RecentStacks {
    private static final long PERIOD_MILLIS = 100;

    /** After this, the next period forgets all stacks. A thread that works in bursts need not learn them for each. */
    private static final long LIFE_MILLIS = 1000;

    /** A thread that takes no more stacks than this in a period spends well under 1% of it on walks. */
    private static final int FEW = 64;

    /** Bounds the search, and the time lost on a thread whose stacks never come again. */
    private static final int MAX_LEARNT = 32;

    final long threadId = Thread.currentThread().threadId();

    private @Nullable KnownStacks known;
    private long start;
    private long cleared;
    private long asked;
    private int learnt;

    /** Whether this period or the last had more than a few. */
    private boolean busy;

    RecentStacks(long millis) {
        start = millis;
        cleared = millis;
    }

    /** A clock that went back ends the period too. Other threads ask, and a stale answer does them no harm. */
    boolean isOver(long millis) {
        return Long.compareUnsigned(millis - start, PERIOD_MILLIS) >= 0;
    }

    /** Returns an earlier walk of the present stack. If there is none, the caller walks it and calls {@link #walked}. */
    @Nullable
    Throwable find(long millis) {
        if (isOver(millis)) {
            if (learnt == MAX_LEARNT || Long.compareUnsigned(millis - cleared, LIFE_MILLIS) >= 0) {
                clear(millis);
            }
            busy = asked > FEW;
            start = millis;
            asked = 0;
        }
        busy |= ++asked > FEW;
        return busy && known != null ? known.find() : null;
    }

    void walked(Throwable walk) {
        if (!busy || learnt == MAX_LEARNT) {
            return;
        }
        if (known != null) {
            learnt++;
            known.learn(walk);
            return;
        }
        learnt = MAX_LEARNT; // so that a failure waits for the next period
        Jvm jvm = Jvm.current();
        ThreadStack stack = jvm != null && wasStartedByJava(walk) ? ThreadStack.current() : null;
        if (jvm != null && stack != null) {
            known = new KnownStacks(jvm, new StackCopy(stack));
            learnt = 0;
        }
    }

    private void clear(long millis) {
        cleared = millis;
        learnt = 0;
        if (known != null) {
            known.clear();
        }
    }

    /** The launcher's thread counts too. One that native code attached is a plain {@code Thread} that never ran. */
    private static boolean wasStartedByJava(Throwable walk) {
        Thread thread = Thread.currentThread();
        if (thread.getClass() != Thread.class) {
            return true;
        }
        StackTraceElement[] frames = walk.getStackTrace();
        if (frames.length == 0) {
            return false;
        }
        StackTraceElement first = frames[frames.length - 1];
        return first.getClassName().equals(Thread.class.getName())
                || (first.getMethodName().equals("main") && thread.getName().equals("main"));
    }
}
