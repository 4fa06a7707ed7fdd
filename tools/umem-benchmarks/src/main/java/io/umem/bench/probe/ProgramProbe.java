package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.AddressAllocator;
import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.bench.program.ProgramWorkload;
import io.umem.bench.run.Task;

/** Times a {@link ProgramWorkload}, in nanoseconds an operation. The arguments are its name and the allocator. */
public final class ProgramProbe {
    private ProgramProbe() {}

    public static void main(String[] args) {
        if (args.length != 2) {
            throw new IllegalArgumentException("expected a program and an allocator, as in: phases umem");
        }
        String name = args[0];
        Contender contender = Contender.labelled(args[1]);
        CLibrary library = contender.library().orElse(null);
        if (library != null) {
            library.install();
        }
        Probe.print(Task.TIME, name.equals("cold") ? timeFromNothing(contender) : time(name, contender));
        if (library != null) {
            library.identify(); // afterwards, because the check uses the linker, and would warm it
        }
    }

    /** Until this returns, nothing may use a lambda or the linker that an allocator would then find ready. */
    private static double timeFromNothing(Contender contender) {
        long start = System.nanoTime();
        AddressAllocator allocator =
                contender == Contender.UMEM ? new UmemAddresses(Umem.builder().build()) : contender.openForAddresses();
        return nanosEach(ProgramWorkload.start("cold", allocator, 1), start, 0);
    }

    /** Leaves the program's blocks to the end of the process, since freeing millions of them takes seconds. */
    private static double time(String name, Contender contender) {
        ProgramWorkload program = ProgramWorkload.start(name, contender.openForAddresses(), Probe.shrink());
        if (name.equals("load")) {
            WarmPages.warm(3);
            return nanosEach(program, System.nanoTime(), 0);
        }
        // Where the program's threads have every core, the JIT needs longer.
        boolean threaded = name.equals("medium8") || name.equals("virtual");
        program.round();
        Probe.repeat((threaded ? 4 : 2) * Probe.warmupMillis(), program::round);
        return nanosEach(program, System.nanoTime(), 2 * Probe.measureMillis());
    }

    /** Returns the mean over at least one round, and over as many as begin within {@code millis} of the start. */
    private static double nanosEach(ProgramWorkload program, long start, long millis) {
        long operations = 0;
        long elapsed;
        do {
            operations += program.round();
            elapsed = System.nanoTime() - start;
        } while (elapsed < millis * 1_000_000);
        return (double) elapsed / (double) operations;
    }
}
