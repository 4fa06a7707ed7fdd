package io.umem.tests.monitor;

import java.util.List;

/** The short-lived threads that register new allocators. */
final class Registrations {
    private Registrations() {}

    static List<Thread> threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("umem-monitor"))
                .toList();
    }

    static void await() throws InterruptedException {
        for (Thread thread : threads()) {
            thread.join();
        }
    }
}
