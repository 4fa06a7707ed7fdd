package io.umem.arrow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Umem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.apache.arrow.memory.AllocationListener;
import org.apache.arrow.memory.AllocationOutcome;
import org.apache.arrow.memory.AllocationReservation;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.OutOfMemoryException;
import org.apache.arrow.memory.RootAllocator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A listener hears the same at umem's limit as at Arrow's. */
class SpillTest {
    private static final long LIMIT = 12 << 20;
    private static final long SIZE = 8 << 20;

    private final Umem umem =
            Umem.builder().ignoreEnvironment().maxMemory(LIMIT).build();

    @AfterEach
    void nothingIsLeft() {
        try (umem) {
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "false, true, true, served",
        "false, false, true, refused",
        "false, true, false, refused",
        "true, true, true, served",
        "true, false, true, refused",
        "true, false, false, refused"
    })
    void theSameCallsAsAtArrowsLimit(boolean inGrandchild, boolean releases, boolean retries, String end) {
        List<String> arrows = story(new RootAllocator(LIMIT), inGrandchild, releases, retries);
        assertThat(arrows).anyMatch(call -> call.startsWith("failed")).contains(end);
        assertThat(story(UmemArrow.rootAllocator(umem), inGrandchild, releases, retries))
                .isEqualTo(arrows);
    }

    @Test
    void aRootsListenerHearsOfALocalFailure() {
        Listener listener = new Listener();
        try (BufferAllocator root = UmemArrow.rootAllocator(umem, listener, Long.MAX_VALUE)) {
            assertThatThrownBy(() -> root.buffer(2 * SIZE)).isInstanceOf(OutOfMemoryException.class);
        }
        assertThat(listener.calls).contains("failed " + 2 * SIZE + " FAILED_LOCAL true");
    }

    @Test
    void aReservationCanSpillToo() {
        Listener listener = new Listener();
        try (BufferAllocator root = UmemArrow.rootAllocator(umem, listener, Long.MAX_VALUE);
                AllocationReservation reservation = root.newReservation()) {
            ArrowBuf held = root.buffer(SIZE);
            listener.spill = () -> held.getReferenceManager().release();
            assertThat(reservation.add(SIZE)).isTrue();
            try (ArrowBuf buffer = reservation.allocateBuffer()) {
                assertThat(root.getAllocatedMemory()).isEqualTo(buffer.capacity());
            }
        }
    }

    @Test
    void aListenersExceptionLeavesNoCharge() {
        Listener listener = new Listener();
        listener.spill = () -> {
            throw new IllegalStateException("the disk is full");
        };
        try (BufferAllocator root = UmemArrow.rootAllocator(umem, listener, Long.MAX_VALUE)) {
            assertThatThrownBy(() -> root.buffer(2 * SIZE)).hasMessage("the disk is full");
            assertThat(root.getAllocatedMemory()).isZero();
        }
    }

    /** Asks for a second buffer where only one fits, and returns all that the listener heard. */
    private static List<String> story(BufferAllocator root, boolean inGrandchild, boolean releases, boolean retries) {
        Listener listener = new Listener();
        try (root;
                BufferAllocator child = root.newChildAllocator("child", listener, 0, Long.MAX_VALUE);
                BufferAllocator grandchild = child.newChildAllocator("grandchild", 0, Long.MAX_VALUE)) {
            ArrowBuf held = child.buffer(SIZE);
            listener.spill = () -> {
                if (releases) {
                    held.close();
                }
                return retries;
            };
            try (ArrowBuf _ = (inGrandchild ? grandchild : child).buffer(SIZE - 1)) {
                listener.calls.add("served");
            } catch (OutOfMemoryException e) {
                assertThat(e.getOutcomeDetails()).isPresent();
                listener.calls.add("refused");
            }
            listener.calls.add("charged " + root.getAllocatedMemory());
            if (!releases) {
                held.close();
            }
        }
        return listener.calls;
    }

    private static final class Listener implements AllocationListener {
        final List<String> calls = new ArrayList<>();
        BooleanSupplier spill = () -> false;

        @Override
        public void onPreAllocation(long size) {
            calls.add("asked " + size);
        }

        @Override
        public void onAllocation(long size) {
            calls.add("allocated " + size);
        }

        @Override
        public void onRelease(long size) {
            calls.add("released " + size);
        }

        @Override
        public boolean onFailedAllocation(long size, AllocationOutcome outcome) {
            calls.add("failed " + size + " " + outcome.getStatus() + " "
                    + outcome.getDetails().isPresent());
            return spill.getAsBoolean();
        }
    }
}
