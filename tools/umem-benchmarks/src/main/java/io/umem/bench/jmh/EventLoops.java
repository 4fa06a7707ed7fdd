package io.umem.bench.jmh;

import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.DefaultThreadFactory;

/** Netty's own executors as JMH's worker threads, so that a benchmark runs as a task on an event loop. */
public final class EventLoops extends DefaultEventExecutorGroup {
    /** JMH calls this by reflection. */
    public EventLoops(int threads, String name) {
        super(threads, new DefaultThreadFactory(name, true));
    }
}
