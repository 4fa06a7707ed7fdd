package io.umem.tests.race;

import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.slab.scope.Scopes;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicInteger;

/** Things that are closed while another thread has to do with them. */
public final class CloseRaces {
    private static final long SIZE = 64;

    private CloseRaces() {}

    /** Returns false if {@code action} was refused with an {@link IllegalStateException}. */
    private static boolean succeeds(Runnable action) {
        try {
            action.run();
            return true;
        } catch (IllegalStateException refused) {
            return false;
        }
    }

    /** An object cache with two free, constructed buffers in the first thread's bin. */
    public abstract static class CacheRace extends Race {
        final AtomicInteger constructed = new AtomicInteger();
        final ObjectCache cache;

        CacheRace() {
            super("");
            cache = umem.cache("raced", SIZE)
                    .constructor((_, _) -> constructed.incrementAndGet() > 0)
                    .destructor(_ -> constructed.decrementAndGet())
                    .build();
        }

        @Override
        public void prepare() {
            long buffer = cache.alloc();
            cache.free(cache.alloc());
            cache.free(buffer);
        }

        final void closeCache() {
            cache.close();
            require(constructed.get() == 0, "close() returned before each buffer was destroyed once");
        }

        @Override
        void conclude() {
            closeCache();
        }
    }

    /** The close must wait for the destructors that the reap is running, and must not count their buffers as held. */
    public static final class CacheCloseAndReap extends CacheRace {
        @Override
        public void first() {
            umem.reap();
        }

        @Override
        public void second() {
            closeCache();
        }
    }

    /** Exactly one of the two is refused. */
    public static final class CacheCloseAndAllocation extends CacheRace {
        private long buffer;
        private boolean allocated;
        private boolean closed;

        @Override
        public void first() {
            allocated = succeeds(() -> buffer = cache.alloc());
        }

        @Override
        public void second() {
            closed = succeeds(this::closeCache);
        }

        @Override
        void conclude() {
            require(!allocated || buffer != Umem.NULL, "alloc() returned NULL with memory to spare");
            require(allocated != closed, "the allocation and the close both succeeded, or both failed");
            if (allocated) {
                cache.free(buffer);
            }
            super.conclude();
        }
    }

    /** A second free would put the block in both threads' bins. The engine is one step, so the search is short. */
    public static final class DoubleBlockClose extends Race {
        private final Block block;

        public DoubleBlockClose() {
            super("");
            Object proxy = Proxy.newProxyInstance(
                    Umem.class.getClassLoader(),
                    new Class<?>[] {Umem.class},
                    (_, method, arguments) -> inOneStep(method, arguments));
            block = Scopes.allocate((Umem) proxy, SIZE);
        }

        @Override
        public void first() {
            block.close();
        }

        @Override
        public void second() {
            block.close();
        }

        private Object inOneStep(Method method, Object[] arguments) throws ReflectiveOperationException {
            return method.invoke(umem, arguments);
        }
    }

    /** A hit, a new thread's first miss and a large block each succeed or are refused; frees always succeed. */
    public static final class CloseAndAllocation extends Race {
        public CloseAndAllocation() {
            super("");
        }

        @Override
        public void prepare() {
            a.take(3, SIZE);
            a.free(1);
        }

        @Override
        public void first() {
            succeeds(() -> repeat(() -> {
                a.take(SIZE);
                a.free(1);
            }));
            a.free(1);
        }

        @Override
        public void second() {
            umem.close();
            require(!succeeds(() -> b.take(SIZE)), "an allocation succeeded after close()");
        }

        @Override
        public void third() {
            succeeds(() -> c.take(SIZE));
            succeeds(() -> c.take(256 << 10));
        }
    }
}
