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
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.MemoryAddress;
import jdk.jfr.Name;
import jdk.jfr.Period;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/**
 * The Flight Recorder events. Loading an event class starts much of Flight Recorder, so none is touched before {@link
 * #isRecorderStarted}. An event that cannot be made, as when the Java heap is full, is dropped: the allocator's caller
 * must not fail for it.
 */
final class FlightEvents {
    private FlightEvents() {}

    /** Returns whether this JVM has ever had a recording: one volatile read. */
    static boolean isRecorderStarted() {
        return FlightRecorder.isInitialized();
    }

    static void heapGrew(Monitor allocator, long bytes, long reservedBytes) {
        try {
            HeapGrowth event = new HeapGrowth();
            event.bytes = bytes;
            event.reservedBytes = reservedBytes;
            event.commitForCaller(allocator);
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    static void reaped(Monitor allocator, String cause, long releasedBytes, long nanos) {
        try {
            Reap event = new Reap();
            event.cause = cause;
            event.releasedBytes = releasedBytes;
            event.elapsed = nanos;
            event.commitForCaller(allocator);
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    static void failed(Monitor allocator, String cache, long size) {
        try {
            AllocationFailure event = new AllocationFailure();
            event.cache = cache;
            event.size = size;
            event.commitForCaller(allocator);
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    static void error(Monitor allocator, UmemException error) {
        try {
            Fault event = new Fault();
            event.kind = error.kind().name();
            event.address = error.address();
            event.message = String.valueOf(error.getMessage());
            event.commitForCaller(allocator);
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    static void sampled(Monitor allocator, long address, long size, long weight) {
        try {
            AllocationSample event = new AllocationSample();
            event.address = address;
            event.size = size;
            event.weight = weight;
            event.commitForCaller(allocator);
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    static void usage(Monitor allocator, UmemStats stats) {
        Usage event = new Usage();
        event.usedBytes = stats.usedBytes();
        event.committedBytes = stats.committedBytes();
        event.reservedBytes = stats.reservedBytes();
        event.maxMemory = stats.maxMemory();
        event.describe(allocator);
        event.commit();
    }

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
    }

    @Name("io.umem.Reap")
    @Label("Reap")
    static final class Reap extends CallEvent {
        @Label("Cause")
        String cause = "";

        @Label("Released")
        @DataAmount
        long releasedBytes;

        @Label("Elapsed")
        @Timespan
        long elapsed;
    }

    @Name("io.umem.AllocationFailure")
    @Label("Allocation Failure")
    static final class AllocationFailure extends CallEvent {
        @Label("Cache")
        String cache = "";

        @Label("Size")
        @DataAmount
        long size;
    }

    @Name("io.umem.Error")
    @Label("Memory Error")
    static final class Fault extends CallEvent {
        @Label("Kind")
        String kind = "";

        @Label("Address")
        @MemoryAddress
        long address;

        @Label("Message")
        String message = "";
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
    }

    @Name("io.umem.Usage")
    @Label("Usage")
    @Period("5 s")
    @StackTrace(false)
    static final class Usage extends AllocatorEvent {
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
    }
}
