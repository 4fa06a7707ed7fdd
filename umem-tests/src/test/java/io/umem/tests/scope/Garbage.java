package io.umem.tests.scope;

import java.util.function.BooleanSupplier;

/** Waits for what a garbage collection sets off. */
final class Garbage {
    private Garbage() {}

    static void collectUntil(BooleanSupplier condition) {
        for (int collections = 0; !condition.getAsBoolean(); collections++) {
            if (collections == 1000) {
                throw new AssertionError("still not so after " + collections + " collections");
            }
            System.gc();
        }
    }
}
