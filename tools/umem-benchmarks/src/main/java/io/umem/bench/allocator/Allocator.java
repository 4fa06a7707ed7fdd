package io.umem.bench.allocator;

import java.util.concurrent.ThreadFactory;

/** An allocator under test. */
@FunctionalInterface
public interface Allocator extends AutoCloseable {
    /** Returns room for {@code count} blocks, whose sizes the caller knows when it frees them. */
    Slots slots(int count);

    /** Returns room for {@code count} blocks that can be resized, and are freed with no size. */
    default Slots mallocSlots(int count) {
        return slots(count);
    }

    /** Returns a maker of the kind of thread that this allocator is fastest on. */
    default ThreadFactory threads() {
        return Thread.ofPlatform().daemon().factory();
    }

    /** Asks the allocator to give its free memory back to the system, if it has a call for that. */
    default void trim() {}

    @Override
    default void close() {}
}
