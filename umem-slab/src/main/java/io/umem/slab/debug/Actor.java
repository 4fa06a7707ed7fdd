package io.umem.slab.debug;

import io.umem.Inspector;
import java.time.Instant;
import java.util.List;

/** Who did something, and when. */
record Actor(long threadId, String threadName, Instant time, List<StackTraceElement> stack) implements Inspector.Trace {
    static Actor now(Stacks stacks) {
        Thread thread = Thread.currentThread();
        return new Actor(thread.threadId(), thread.getName(), Instant.now(), stacks.capture());
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder("thread \"" + threadName + "\" #" + threadId + " at " + time);
        stack.forEach(frame -> text.append("\n\tat ").append(frame));
        return text.toString();
    }
}
