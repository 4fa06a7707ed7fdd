package io.umem.slab.monitor;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.jfr.FlightRecorder;
import jdk.jfr.FlightRecorderListener;

/**
 * The hook behind the periodic usage event, shared by all allocators and known to Flight Recorder only while there is
 * one. It is a listener too, so that the event's class is not loaded before the first recording.
 */
final class UsagePoller implements FlightRecorderListener, Runnable {
    private static final UsagePoller INSTANCE = new UsagePoller();

    private final Set<Monitor> monitors = ConcurrentHashMap.newKeySet();

    private UsagePoller() {}

    static synchronized void add(Monitor monitor) {
        if (INSTANCE.monitors.add(monitor) && INSTANCE.monitors.size() == 1) {
            FlightRecorder.addListener(INSTANCE);
        }
    }

    static synchronized void remove(Monitor monitor) {
        if (INSTANCE.monitors.remove(monitor) && INSTANCE.monitors.isEmpty()) {
            // In this order: removing the listener waits for a call of it that is adding the hook.
            FlightRecorder.removeListener(INSTANCE);
            if (FlightRecorder.isInitialized()) {
                FlightRecorder.removePeriodicEvent(INSTANCE);
            }
        }
    }

    @Override
    public void recorderInitialized(FlightRecorder recorder) {
        FlightRecorder.addPeriodicEvent(FlightEvents.PeriodicUsage.class, this);
    }

    @Override
    public void run() {
        for (Monitor monitor : monitors) {
            new FlightEvents.PeriodicUsage(monitor).commit();
        }
    }
}
