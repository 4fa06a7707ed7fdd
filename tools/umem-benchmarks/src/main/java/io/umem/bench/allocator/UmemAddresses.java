package io.umem.bench.allocator;

import io.umem.Umem;
import io.umem.malloc.Malloc;
import java.time.Duration;
import org.openjdk.jmh.annotations.CompilerControl;

/** umem, held as an application would hold it: by its interface, in an instance field. It owns the allocator. */
public final class UmemAddresses implements AddressAllocator {
    private final Umem umem;

    public UmemAddresses(Umem umem) {
        this.umem = umem;
    }

    /**
     * Builds an allocator, and waits while it registers with JMX in the background. That is start-up, but it would keep a
     * core from the JIT for much of a short fork, and its objects would count as garbage.
     */
    public static Umem settled(Umem.Builder builder) {
        Umem umem = builder.build();
        try {
            for (Thread thread : Thread.getAllStackTraces().keySet()) {
                if (thread.getName().equals("umem-monitor")) {
                    thread.join(Duration.ofSeconds(10));
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return umem;
    }

    @Override
    public AddressSlots slots(int count) {
        return new SizedSlots(umem, count);
    }

    @Override
    public AddressSlots mallocSlots(int count) {
        return new MallocSlots(Malloc.over(umem), count);
    }

    @Override
    public void trim() {
        umem.reap();
    }

    @Override
    public void close() {
        umem.close();
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    static final class SizedSlots extends AddressSlots {
        private final Umem umem;

        SizedSlots(Umem umem, int count) {
            super(count);
            this.umem = umem;
        }

        @Override
        public long acquire(int size) {
            return umem.alloc(size);
        }

        @Override
        public long acquireZeroed(int size) {
            return umem.zalloc(size);
        }

        @Override
        public void release(long address, int size) {
            umem.free(address, size);
        }
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    static final class MallocSlots extends AddressSlots {
        private final Malloc malloc;

        MallocSlots(Malloc malloc, int count) {
            super(count);
            this.malloc = malloc;
        }

        @Override
        public long acquire(int size) {
            return malloc.malloc(size);
        }

        @Override
        public void release(long address, int size) {
            malloc.free(address);
        }

        @Override
        public long acquireZeroed(int size) {
            return malloc.calloc(1, size);
        }

        @Override
        public long reacquire(long address, int size) {
            return malloc.realloc(address, size);
        }
    }
}
