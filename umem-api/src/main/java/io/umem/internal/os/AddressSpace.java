package io.umem.internal.os;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Shares the process's addresses between every allocator and the JVM, which dies if it cannot map a stack or grow its C
 * heap. Under {@code ulimit -v} a quarter of what we could take, up to 256 MiB, is left alone.
 */
public final class AddressSpace {
    private static final long JVM_ROOM = 256L << 20;
    private static final long LEAST_SHARE = 64L << 20;

    private static volatile @Nullable AddressSpace process;

    private final VirtualMemory memory;
    private final long size;
    private final AtomicLong held = new AtomicLong();

    public AddressSpace(VirtualMemory memory) {
        this.memory = memory;
        this.size = memory.addressSpaceSize();
    }

    /**
     * Returns the one that all allocators share.
     *
     * @throws UnsupportedOperationException on a system that we do not know
     */
    public static AddressSpace process() {
        AddressSpace known = process;
        // Made outside the lock, since the first one links the system's functions.
        return known != null ? known : firstOrElse(new AddressSpace(Platform.memory()));
    }

    private static synchronized AddressSpace firstOrElse(AddressSpace made) {
        if (process == null) {
            process = made;
        }
        return process;
    }

    public VirtualMemory memory() {
        return memory;
    }

    /** Returns whether taking {@code bytes} more leaves the JVM its room. */
    public boolean admits(long bytes) {
        long left = memory.addressSpaceLeft();
        return left == Long.MAX_VALUE || bytes <= left - Math.min(JVM_ROOM, (left + held.get()) / 4);
    }

    /**
     * Returns how much one allocator may reserve ahead of need. Each takes a fraction of what remains of a quarter of the
     * space, so any number of them leave the rest for real use.
     */
    public long share() {
        long left = memory.addressSpaceLeft();
        long ours = held.get();
        return left == Long.MAX_VALUE
                ? Math.max(LEAST_SHARE, (size / 4 - ours) / 32)
                : Math.max(0, ((left + ours) / 4 - ours) / 2);
    }

    /** Maps at a multiple of {@code alignment}, itself a multiple of the page, or returns {@code REFUSED}. */
    public long map(long bytes, long alignment, boolean accessible) {
        long address =
                admits(bytes + alignment - memory.pageSize()) ? memory.map(bytes, alignment, accessible) : REFUSED;
        if (address != REFUSED) {
            count(bytes);
        }
        return address;
    }

    public boolean unmap(long address, long bytes) {
        boolean unmapped = memory.unmap(address, bytes);
        if (unmapped) {
            count(-bytes);
        }
        return unmapped;
    }

    /** Records addresses that were taken, or if negative given back. {@link #map} and {@link #unmap} do so themselves. */
    public void count(long bytes) {
        held.addAndGet(bytes);
    }
}
