package io.umem.arrow;

import io.umem.Umem;
import io.umem.internal.Text;
import org.apache.arrow.memory.AllocationManager;
import org.apache.arrow.memory.AllocationOutcome;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.OutOfMemoryException;
import org.apache.arrow.memory.ReferenceManager;

/** The block behind one Arrow buffer and its slices. */
final class UmemAllocationManager extends AllocationManager {
    private static final long PADDING = 64;

    private final Umem umem;
    private final long address;
    private final long size;

    private UmemAllocationManager(BufferAllocator accountant, Umem umem, long address, long size) {
        super(accountant);
        this.umem = umem;
        this.address = address;
        this.size = size;
    }

    /** Rounds up. A size that would overflow is left as it is, and fails like any other that is too large. */
    private static long padded(long size) {
        return Math.max(size, (size + PADDING - 1) & -PADDING);
    }

    @Override
    public long getSize() {
        return size;
    }

    @Override
    protected long memoryAddress() {
        return address;
    }

    @Override
    protected void release0() {
        umem.free(address, padded(size));
    }

    record UmemFactory(Umem umem) implements Factory {
        @Override
        public AllocationManager create(BufferAllocator accountant, long size) {
            // The block comes first: a manager is in its accountant's books as soon as it is constructed.
            long address = umem.alloc(padded(size));
            if (address == Umem.NULL && size != 0) {
                address = allocateAfterSpill(accountant, size);
            }
            try {
                return new UmemAllocationManager(accountant, umem, address, size);
            } catch (RuntimeException | Error e) {
                umem.free(address, padded(size));
                throw e;
            }
        }

        /** Does what Arrow does at its own limit: the listener may make room, for one more try. */
        private long allocateAfterSpill(BufferAllocator accountant, long size) {
            AllocationOutcome refusal = Refusal.of(accountant, size, this);
            long address =
                    accountant.getListener().onFailedAllocation(size, refusal) ? umem.alloc(padded(size)) : Umem.NULL;
            if (address == Umem.NULL) {
                throw new OutOfMemoryException(
                        Text.refusal(umem, "an Arrow buffer of " + size + " bytes"), refusal.getDetails());
            }
            return address;
        }

        @Override
        public ArrowBuf empty() {
            return new ArrowBuf(ReferenceManager.NO_OP, null, 0, Umem.NULL);
        }
    }
}
