package io.umem.tests.race;

import io.umem.Umem;
import io.umem.UmemException;
import java.time.Duration;
import java.util.List;

/** One race on an allocator of its own. Its sizes are those of size classes, so that the bytes add up exactly. */
public abstract class Race {
    private final ScrubbingBackend backend = new ScrubbingBackend();

    final Umem umem;

    /** The blocks of the first, second and third thread. */
    final Hand a;

    final Hand b;
    final Hand c;

    /** How often {@link #repeat} runs its steps. */
    int rounds = 1;

    Race(String options) {
        this(options, "");
    }

    Race(String options, String debug) {
        umem = Umem.builder()
                .ignoreEnvironment()
                .backend(backend)
                .reapInterval(Duration.ZERO)
                .options(options)
                .debug(debug)
                .build();
        a = new Hand(umem, 1);
        b = new Hand(umem, 2);
        c = new Hand(umem, 3);
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new AssertionError(otherwise);
        }
    }

    /** Under stress, keeps a thread at its steps for long enough to meet the others. */
    final void repeat(Runnable steps) {
        for (int round = 0; round < rounds; round++) {
            steps.run();
        }
    }

    /** Runs on the first thread, before the others start. */
    public void prepare() {}

    public abstract void first();

    public abstract void second();

    public void third() {}

    /** Makes a race's own checks when all threads have finished, and frees what it holds outside the hands. */
    void conclude() {}

    /** No block is in two places or in none, and all the memory goes back. */
    final void audit() {
        conclude();
        List<UmemException> faults = umem.inspector().verify();
        require(faults.isEmpty(), "verify() found " + faults);
        long held = a.bytes() + b.bytes() + c.bytes();
        long used = umem.stats().usedBytes();
        require(used == held, used + " bytes are in use, but " + held + " are held");
        List.of(a, b, c).forEach(Hand::freeAll);
        umem.close();
        faults = umem.inspector().recentErrors();
        require(faults.isEmpty(), "the allocator reported " + faults);
        require(backend.isDone(), "the backend was not emptied and closed once");
    }
}
