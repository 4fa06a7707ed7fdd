package io.umem.slab.debug;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.Headroom;
import io.umem.slab.engine.JvmExit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Freed blocks that are kept from the engine, and leave oldest first. Letting them go needs no Java heap. */
final class Quarantine {
    /** A block's records take about 500 bytes of the Java heap, and all of them together may have an eighth of it. */
    private static final long JAVA_BYTES_A_BLOCK = 4096;

    private final long capacity;

    /** What even the smallest block counts for, which bounds their number. */
    private final long leastCharge;

    private final Consumer<BlockRecord> exit;

    /** Closes a circular list whose next stay is the oldest. */
    @GuardedBy("this")
    private final Stay ends = new Stay(null, new Home("", 0, false), false);

    @GuardedBy("this")
    private long bytes;

    @GuardedBy("this")
    private boolean closed;

    /** One block's time here. It stays on the list until the engine has the block, so that it can be waited for. */
    static final class Stay {
        final @Nullable BlockRecord block;
        final Home home;
        final boolean small;
        private Stay previous = this;
        private Stay next = this;

        /** The thread that is taking the block to the exit. */
        private @Nullable Thread escort;

        Stay(@Nullable BlockRecord block, Home home, boolean small) {
            this.block = block;
            this.home = home;
            this.small = small;
        }

        boolean isOf(@Nullable Family family) {
            return block != null && (family == null || block.family.equals(family));
        }
    }

    /**
     * Makes an empty quarantine.
     *
     * @param exit takes each block that leaves, with no lock held
     */
    Quarantine(long capacity, Consumer<BlockRecord> exit) {
        this.capacity = Math.min(capacity, Long.MAX_VALUE / 4); // so that no sum overflows
        this.exit = exit;
        leastCharge = this.capacity / (Runtime.getRuntime().maxMemory() / JAVA_BYTES_A_BLOCK);
    }

    boolean isOn() {
        return capacity > 0;
    }

    /** Takes a block in, unless it is larger than the whole quarantine. {@link #trim} must follow. */
    synchronized boolean admit(Stay stay) {
        if (closed || stay.home.bytes() > capacity) {
            return false;
        }
        stay.previous = ends.previous;
        stay.next = ends;
        ends.previous.next = stay;
        ends.previous = stay;
        bytes += charge(stay);
        return true;
    }

    void trim() {
        try {
            Headroom.ensureForMany();
        } catch (StackOverflowError e) {
            return; // The caller's own block is free, and the next free will make room.
        }
        shrinkTo(capacity);
    }

    void empty() {
        Headroom.ensureForMany();
        shrinkTo(0);
    }

    /** Lets a family's blocks go, and waits for those that other threads are letting go. */
    void evict(Family family) {
        Headroom.ensureForMany();
        for (Stay stay : stays(family)) {
            if (escort(stay)) {
                leave(stay);
            }
        }
        awaitEscorts(family);
    }

    /** Lets every block go, and admits no more. */
    void close() {
        synchronized (this) {
            closed = true;
        }
        empty();
    }

    /** Returns the blocks of a family, or of all, that are not on their way out. */
    synchronized List<Stay> stays(@Nullable Family family) {
        List<Stay> stays = new ArrayList<>();
        for (Stay stay = ends.next; stay.block != null; stay = stay.next) {
            if (stay.escort == null && stay.isOf(family)) {
                stays.add(stay);
            }
        }
        return stays;
    }

    private long charge(Stay stay) {
        return Math.max(stay.home.bytes(), leastCharge);
    }

    private void shrinkTo(long limit) {
        for (Stay stay; (stay = escortOldest(limit)) != null; ) {
            leave(stay);
        }
    }

    private synchronized @Nullable Stay escortOldest(long limit) {
        if (bytes <= limit) {
            return null;
        }
        Stay stay = ends.next;
        while (!escort(stay)) {
            stay = stay.next;
        }
        return stay;
    }

    private synchronized boolean escort(Stay stay) {
        if (stay.escort != null) {
            return false;
        }
        stay.escort = Thread.currentThread();
        bytes -= charge(stay);
        return true;
    }

    private void leave(Stay stay) {
        try {
            if (stay.block != null) {
                exit.accept(stay.block);
            }
        } finally {
            synchronized (this) {
                stay.previous.next = stay.next;
                stay.next.previous = stay.previous;
                notifyAll();
            }
        }
    }

    private synchronized void awaitEscorts(Family family) {
        boolean interrupted = false;
        while (isEscortedByAnother(family)) {
            try {
                wait(1000); // Nothing tells when an escort begins to exit the JVM.
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @GuardedBy("this")
    private boolean isEscortedByAnother(Family family) {
        for (Stay stay = ends.next; stay.block != null; stay = stay.next) {
            if (stay.isOf(family)
                    && stay.escort != null
                    && !stay.escort.equals(Thread.currentThread())
                    && !JvmExit.holds(stay.escort)) {
                return true;
            }
        }
        return false;
    }
}
