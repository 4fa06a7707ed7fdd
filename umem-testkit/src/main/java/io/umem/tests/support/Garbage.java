package io.umem.tests.support;

import java.lang.ref.Reference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Waits for what a garbage collection sets off. No small number of collections is sure to free a class loader: the JVM
 * holds it while it compiles one of its methods, and while a thread of its own, already joined, is still on its way out.
 * Flight Recorder may hold a removed hook for a second.
 */
public final class Garbage {
    private static final int COLLECTIONS = 2000;

    private Garbage() {}

    public static void collectUntil(BooleanSupplier condition) {
        if (!comesTrue(condition)) {
            throw new AssertionError("still not so after " + COLLECTIONS + " collections");
        }
    }

    public static boolean isCollected(Reference<?> reference) {
        return comesTrue(() -> reference.refersTo(null));
    }

    private static boolean comesTrue(BooleanSupplier condition) {
        for (int collections = 0; !condition.getAsBoolean(); collections++) {
            if (collections == COLLECTIONS) {
                return false;
            }
            LockSupport.parkNanos(1_000_000); // one collection straight after another lets no other thread move
            System.gc();
        }
        return true;
    }
}
