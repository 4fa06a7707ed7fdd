package io.umem.tests.fault;

import io.umem.tests.contract.Threads;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs operations with too little of something, and then with a little more each time, until they return. */
abstract class Ordeal {
    /** The errors that the present call has met. */
    int errors;

    /** How often it has yet to return. */
    int left;

    Runnable action = () -> {};

    /** The first thing that it threw which is not the error expected. */
    @Nullable
    Throwable surprise;

    private final String debug;
    private final int spares;
    private int passed;

    Ordeal(String debug, int spares) {
        this.debug = debug;
        this.spares = spares;
    }

    /** Runs {@link #action} until nothing is {@link #left}, or it throws a {@link #surprise}. */
    abstract void endure();

    /** Runs operations one after another, with no check in between that would use any of the library before them. */
    final void firstUses(Thread.Builder kind, List<Operation> operations) {
        check("first uses", kind, () -> {
            Subject subject = new Subject(debug, 3 * spares);
            for (Operation operation : operations) {
                run(subject, operation, operation.prepare(subject));
            }
            subject.checkAndClose();
        });
    }

    final void sweep(Thread.Builder kind, Operation operation, Situation situation) {
        check(operation + " when " + situation, kind, () -> {
            Subject subject = new Subject(debug, spares);
            Operation.Attempt call = operation.prepare(subject);
            situation.bringAbout(subject);
            run(subject, operation, call);
            subject.checkAndClose();
        });
    }

    /** Returns how many checks have passed. Each of the others has been printed. */
    final int passed() {
        return passed;
    }

    private void run(Subject subject, Operation operation, Operation.Attempt call) {
        boolean wasClosed = subject.closed;
        action = call.action();
        left = call.times();
        errors = 0;
        surprise = null;
        endure();
        // A block is rounded up, and may have a redzone.
        subject.mayBeLost += 2L * errors * call.bytesInHand();
        if (wasClosed && surprise instanceof IllegalStateException) {
            return;
        }
        if (surprise != null || left > 0) {
            throw new AssertionError(operation + " did not return, after " + errors + " errors", surprise);
        }
    }

    private void check(String what, Thread.Builder kind, Runnable work) {
        Threads.Errand task = Threads.start(kind, work::run);
        try {
            task.join();
            passed++;
        } catch (AssertionError e) {
            System.out.println(what + (task.thread().isVirtual() ? ", on a virtual thread:" : ":"));
            e.printStackTrace(System.out);
            if (task.thread().isAlive()) {
                Runtime.getRuntime().halt(1);
            }
        }
    }
}
