package io.umem.bench.allocator;

import io.umem.Umem;
import io.umem.malloc.Malloc;
import org.openjdk.jmh.annotations.CompilerControl;

/** umem, held as an application would hold it: by its interface, in an instance field. It owns the allocator. */
public final class UmemAllocator implements Allocator {
    private final Umem umem;

    public UmemAllocator(Umem umem) {
        this.umem = umem;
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
        public void resize(int slot, int size) {
            addresses[slot] = Memory.touch(malloc.realloc(addresses[slot], size));
        }
    }
}
