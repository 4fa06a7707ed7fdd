package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.AddressAllocator;
import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.bench.program.ProgramWorkload;
import io.umem.bench.run.Task;
import io.umem.bench.run.Turn;

/** Times a {@link ProgramWorkload}, in nanoseconds an operation. The arguments are its name and the allocator. */
public final class ProgramProbe {
    private static final long TURN_MILLIS = 100;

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
        return nanosEach(ProgramWorkload.start("cold", allocator, 1), start);
    }

    /** Leaves the program's blocks to the end of the process, since freeing millions of them takes seconds. */
    private static double time(String name, Contender contender) {
        ProgramWorkload program = ProgramWorkload.start(name, contender.openForAddresses(), Probe.shrink());
        if (name.equals("load")) {
            WarmPages.warm(3);
            return nanosEach(program, System.nanoTime());
        }
        // Where the program's threads have every core, the JIT needs longer.
        boolean threaded = name.equals("medium8") || name.equals("virtual") || name.equals(ProgramWorkload.CROWD);
        program.round();
        Turn turn = new Turn();
        var _ = nanosEach(program, (threaded ? 4 : 2) * Probe.warmupMillis(), turn);
        return nanosEach(program, 4 * Probe.measureMillis(), turn);
    }

    /** Returns the mean over one round, and whatever came before it since {@code start}. */
    private static double nanosEach(ProgramWorkload program, long start) {
        long operations = program.round();
        return (double) (System.nanoTime() - start) / (double) operations;
    }

    /** Returns the mean over at least {@code millis} of work, which is done in turns with other JVMs. */
    private static double nanosEach(ProgramWorkload program, long millis, Turn turn) {
        long operations = 0;
        long nanos = 0;
        do {
            turn.pass();
            long start = System.nanoTime();
            long elapsed;
            do {
                operations += program.round();
                elapsed = System.nanoTime() - start;
            } while (elapsed < Math.min(millis, TURN_MILLIS) * 1_000_000);
            nanos += elapsed;
        } while (nanos < millis * 1_000_000);
        return (double) nanos / (double) operations;
    }
}
