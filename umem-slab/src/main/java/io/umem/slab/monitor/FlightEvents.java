package io.umem.slab.monitor;

import io.umem.UmemException;
import io.umem.UmemStats;
import io.umem.internal.profile.Frames;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.MemoryAddress;
import jdk.jfr.Name;
import jdk.jfr.Period;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/**
 * The Flight Recorder events. Loading an event class starts much of Flight Recorder, so none is touched before the
 * first recording.
 */
final class FlightEvents {
    private FlightEvents() {}

    @Category("umem")
    abstract static class AllocatorEvent extends Event {
        @Label("Allocator")
        @Description("The id in the name of the allocator's MXBean")
        int allocator;

        @Label("Allocator Name")
        String allocatorName = "";

        final void describe(Monitor monitor) {
            allocator = monitor.id();
            allocatorName = monitor.settings.name();
        }
    }

    /** Flight Recorder starts a stack at the call of {@code commit}, and has no public way to leave our frames out. */
    abstract static class CallEvent extends AllocatorEvent {
        private static final int DEEPEST_CALLER = 64;

        @Label("Caller")
        @Description("The application's first frame in the stack")
        String caller = "";

        final void commitForCaller(Monitor monitor) {
            if (isEnabled()) {
                describe(monitor);
                caller = Frames.caller(StackWalker.getInstance().walk(CallEvent::upToApplication));
                commit();
            }
        }

        private static List<StackTraceElement> upToApplication(Stream<StackWalker.StackFrame> stack) {
            List<StackTraceElement> frames = new ArrayList<>();
            for (Iterator<StackWalker.StackFrame> walk =
                            stack.limit(DEEPEST_CALLER).iterator();
                    walk.hasNext(); ) {
                StackWalker.StackFrame frame = walk.next();
                if (Frames.isApplication(frame.getClassName())) {
                    return List.of(frame.toStackTraceElement());
                } else if (!Frames.isPlumbing(frame.getClassName())) {
                    frames.add(frame.toStackTraceElement());
                }
            }
            return frames;
        }
    }

    @Name("io.umem.HeapGrowth")
    @Label("Heap Growth")
    static final class HeapGrowth extends CallEvent {
        @Label("Growth")
        @DataAmount
        long bytes;

        @Label("Reserved")
        @DataAmount
        long reservedBytes;

        HeapGrowth(long bytes, long reservedBytes) {
            this.bytes = bytes;
            this.reservedBytes = reservedBytes;
        }
    }

    @Name("io.umem.Reap")
    @Label("Reap")
    static final class Reap extends CallEvent {
        @Label("Cause")
        String cause;

        @Label("Released")
        @DataAmount
        long releasedBytes;

        @Label("Elapsed")
        @Timespan
        long elapsed;

        Reap(String cause, long releasedBytes, long nanos) {
            this.cause = cause;
            this.releasedBytes = releasedBytes;
            elapsed = nanos;
        }
    }

    @Name("io.umem.AllocationFailure")
    @Label("Allocation Failure")
    static final class AllocationFailure extends CallEvent {
        @Label("Cache")
        String cache;

        @Label("Size")
        @DataAmount
        long size;

        AllocationFailure(String cache, long size) {
            this.cache = cache;
            this.size = size;
        }
    }

    @Name("io.umem.Error")
    @Label("Memory Error")
    static final class MemoryError extends CallEvent {
        @Label("Kind")
        String kind;

        @Label("Address")
        @MemoryAddress
        long address;

        @Label("Message")
        String message;

        MemoryError(UmemException error) {
            kind = error.kind().name();
            address = error.address();
            message = String.valueOf(error.getMessage());
        }
    }

    @Name("io.umem.AllocationSample")
    @Label("Allocation Sample")
    static final class AllocationSample extends CallEvent {
        @Label("Address")
        @MemoryAddress
        long address;

        @Label("Size")
        @DataAmount
        long size;

        @Label("Weight")
        @Description("The allocated bytes that this sample stands for")
        @DataAmount
        long weight;

        AllocationSample(long address, long size, long weight) {
            this.address = address;
            this.size = size;
            this.weight = weight;
        }
    }

    @Name("io.umem.Usage")
    @Label("Usage")
    @Period("5 s")
    @StackTrace(false)
    static final class PeriodicUsage extends AllocatorEvent {
        @Label("Used")
        @DataAmount
        long usedBytes;

        @Label("Committed")
        @DataAmount
        long committedBytes;

        @Label("Reserved")
        @DataAmount
        long reservedBytes;

        @Label("Limit")
        @DataAmount
        long maxMemory;

        PeriodicUsage(Monitor monitor) {
            UmemStats stats = monitor.umem.stats();
            usedBytes = stats.usedBytes();
            committedBytes = stats.committedBytes();
            reservedBytes = stats.reservedBytes();
            maxMemory = stats.maxMemory();
            describe(monitor);
        }
    }
}
