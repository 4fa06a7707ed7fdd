package io.umem.slab.monitor;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.internal.OwnThreads;
import io.umem.internal.Settings;
import io.umem.internal.UmemLog;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/**
 * Shows one allocator to JMX and Flight Recorder. The event methods are called with no lock held, and never throw: an
 * event that cannot be made, as when the Java heap is full, is dropped.
 *
 * <p>It is its own thread's task, since every start-up would pay for another class, and more for a lambda.
 */
public final class Monitor implements Runnable {
    /** The command-line tool waits for threads of this name, so that it sees an allocator that is only just made. */
    private static final String THREAD_NAME = "umem-monitor";

    /** For a thread of this name, the tool first makes the platform MBean server and wakes it. */
    private static final String LAZY_THREAD_NAME = "umem-monitor-lazy";

    private static final long REGISTRATION_DELAY_NANOS = 100_000_000;
    private static final long LAZY_POLL_NANOS = 400_000_000;
    private static final boolean HAS_JMX = canRead("java.management");
    private static final boolean HAS_JFR = canRead("jdk.jfr");
    private static final AtomicInteger LAST_ID = new AtomicInteger();

    final Umem umem;
    final Settings settings;

    private final Supplier<List<HeapExtent>> heap;
    private final Runnable afterDelay;
    private final Settings.Jmx jmx;
    private final Thread registrar;
    private volatile int id = LAST_ID.incrementAndGet();
    private volatile boolean closed;
    private volatile @Nullable Runnable atClose;
    private volatile @Nullable AllocatorBean bean;
    private volatile boolean polled;

    private Monitor(Umem umem, Settings settings, Supplier<List<HeapExtent>> heap, Runnable afterDelay) {
        this.afterDelay = afterDelay;
        this.umem = umem;
        this.settings = settings;
        this.heap = heap;
        this.jmx = HAS_JMX ? settings.jmx() : Settings.Jmx.OFF;
        registrar = new Thread(null, this, jmx == Settings.Jmx.LAZY ? LAZY_THREAD_NAME : THREAD_NAME, 0, false);
        registrar.setDaemon(true);
    }

    /**
     * Starts to monitor {@code umem}, which is not called before this returns.
     *
     * @param heap gives the heap's extents in address order
     * @param afterDelay other work that a short-lived allocator can do without; with no thread to wait on, it runs now
     */
    public static Monitor start(Umem umem, Settings settings, Supplier<List<HeapExtent>> heap, Runnable afterDelay) {
        Monitor monitor = new Monitor(umem, settings, heap, afterDelay);
        if (HAS_JFR || monitor.jmx != Settings.Jmx.OFF) {
            try {
                monitor.registrar.start();
                return monitor;
            } catch (OutOfMemoryError noThread) {
                UmemLog.warn("this allocator cannot be monitored: " + noThread.getMessage());
            }
        }
        afterDelay.run();
        return monitor;
    }

    /** Waits for a moment, and then registers the allocator unless it has closed. Only {@link #start} has this run. */
    @Override
    public void run() {
        long deadline = System.nanoTime() + REGISTRATION_DELAY_NANOS;
        for (long left = REGISTRATION_DELAY_NANOS; left > 0 && !closed; left = deadline - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
        try {
            if (!closed) {
                afterDelay.run();
                register();
            }
        } catch (OutOfMemoryError _) {
            // There was no room even to say so, and the program's handler of uncaught errors may well end it.
        }
        if (closed) { // perhaps by this very thread, in a listener to the registration
            unregister();
        }
    }

    /** Unregisters everything, waiting for a registration that is under way. Closing again does nothing. */
    public void close() {
        Runnable last = atClose;
        if (last != null) {
            last.run();
        }
        closed = true;
        if (Thread.currentThread().threadId() != registrar.threadId()) {
            OwnThreads.finish(registrar, _ -> false);
            unregister();
        }
    }

    /** Has {@link #close} first run a task, which must throw nothing and bear being run again. */
    public void atClose(Runnable task) {
        atClose = task;
    }

    /** Returns the map of the heap. */
    public Occupancy occupancy() {
        return Occupancy.of(heap.get());
    }

    /** Returns what {@code verify} cannot find in this mode, each with the option that would let it. */
    public List<String> checksOff() {
        Settings.Debug debug = settings.debug();
        List<String> off = new ArrayList<>();
        if (!debug.guards()) {
            off.add("overruns" + (debug.firewall() > 0 ? " of blocks below the firewall's size" : "")
                    + " (UMEM_DEBUG=guards)");
            off.add("writes after a free" + (debug.quarantine() > 0 ? ", beyond the quarantine" : "")
                    + " (UMEM_DEBUG=guards)");
        } else if (debug.maxVerify() != Long.MAX_VALUE) {
            off.add("writes after a free, beyond the first " + debug.maxVerify() + " bytes (maxverify)");
        }
        if (!debug.lite() && !settings.tracksBlocks()) {
            off.add("some double frees (UMEM_DEBUG=lite)");
        }
        return off;
    }

    /** Returns whether the stacks of the outstanding blocks come from samples. */
    public boolean isSampled() {
        return settings.debug().sample() > 0 && settings.debug().auditFrames() == 0;
    }

    /** The heap took {@code bytes} more from the backend, and now holds {@code reservedBytes}. */
    public void heapGrew(long bytes, long reservedBytes) {
        try {
            if (isRecorderStarted()) {
                new FlightEvents.HeapGrowth(bytes, reservedBytes).commitForCaller(this);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    /** A reap has just ended. */
    public void reaped(String cause, long releasedBytes, long nanos) {
        try {
            if (isRecorderStarted()) {
                new FlightEvents.Reap(cause, releasedBytes, nanos).commitForCaller(this);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    /** An allocation found no memory. */
    public void failed(String cache, long size) {
        try {
            if (isRecorderStarted()) {
                new FlightEvents.AllocationFailure(cache, size).commitForCaller(this);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    /** Misuse or damage came to light. */
    public void error(UmemException error) {
        try {
            if (isRecorderStarted()) {
                new FlightEvents.MemoryError(error).commitForCaller(this);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    /** The calling thread's allocation was sampled, and stands for {@code weight} bytes. */
    public void sampled(long address, long size, long weight) {
        try {
            if (isRecorderStarted()) {
                new FlightEvents.AllocationSample(address, size, weight).commitForCaller(this);
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError _) {
            // dropped
        }
    }

    /** Returns the number that tells this allocator from the JVM's others, in the bean's name and in events. */
    public int id() {
        return id;
    }

    /** Takes another number, because a copy of the library in another class loader has this one. */
    void renumber() {
        id = LAST_ID.incrementAndGet();
    }

    private void register() {
        try {
            if (HAS_JFR) {
                polled = true;
                UsagePoller.add(this);
            }
            if (jmx == Settings.Jmx.ON || (jmx == Settings.Jmx.LAZY && awaitPlatformServer())) {
                bean = AllocatorBean.register(this);
            }
        } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            UmemLog.warn("this allocator cannot be monitored: " + e);
        }
    }

    /** Returns false if the allocator closed first. It polls, as the JDK tells nobody when it makes the server. */
    private boolean awaitPlatformServer() {
        while (!closed && !PlatformServer.exists()) {
            LockSupport.parkNanos(LAZY_POLL_NANOS);
            Thread.interrupted(); // or a stray interrupt would make this loop spin
        }
        return !closed;
    }

    private void unregister() {
        AllocatorBean registered = bean;
        bean = null;
        if (registered != null) {
            registered.unregister();
        }
        if (polled) {
            polled = false;
            UsagePoller.remove(this);
        }
    }

    /** Returns whether this JVM has ever had a recording: one volatile read. */
    private static boolean isRecorderStarted() {
        return HAS_JFR && FlightRecorder.isInitialized();
    }

    private static boolean canRead(String moduleName) {
        Module module = ModuleLayer.boot().findModule(moduleName).orElse(null);
        return module != null && Monitor.class.getModule().canRead(module);
    }
}
