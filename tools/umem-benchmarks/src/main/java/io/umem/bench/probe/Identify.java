package io.umem.bench.probe;

import io.umem.bench.allocator.CLibrary;

/** Prints the version and file of the C library that is named by the argument. */
public final class Identify {
    /** What is printed for a library that cannot be loaded. */
    public static final String ABSENT = "absent";

    private Identify() {}

    public static void main(String[] args) {
        CLibrary library = CLibrary.valueOf(args[0]);
        System.out.println(library.canBeLoaded() ? library.identify() : ABSENT);
    }
}
