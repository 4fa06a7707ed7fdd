package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.UmemStats;
import io.umem.slab.Rig;
import io.umem.slab.slabs.Slab;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;

/** An engine over a fake backend and a fake clock, whose records must add up after each test. */
abstract class EngineRig extends Rig {
    Engine engine;
    SlabUmem umem;

    /** Whether the maintenance thread may run. It would relieve a growing heap at a moment of its own choice. */
    boolean maintained;

    @AfterEach
    void theRecordsAddUp() {
        if (umem != null) {
            try (Umem closing = umem) {
                assertThat(closing.inspector().verify()).isEmpty();
            }
        }
    }

    void start() {
        engine = new Engine(settings(), backend, "fake", false, () -> now);
        umem = SlabUmem.over(engine);
        if (!maintained) {
            engine.maintenance.stop();
        }
        engine.start(umem);
    }

    /** Starts in a mode that sends blocks along another path. */
    void start(String mode) {
        lite = mode.equals("lite");
        magazines = !mode.equals("slabs");
        perThread = mode.equals("stripes") ? 0 : perThread;
        start();
    }

    Slab slabAt(long address) {
        return (Slab) engine.pageMap.find(address);
    }

    Cache cacheAt(long address) {
        return (Cache) slabAt(address).layer().cache();
    }

    UmemStats.CacheStats row(String name) {
        return umem.stats().caches().stream()
                .filter(row -> row.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    long committed() {
        return engine.heap().figures().committed();
    }

    /** Allocates some buffers and frees them again. */
    static void cycle(ObjectCache cache, int count) {
        Arrays.stream(LongStream.generate(cache::alloc).limit(count).toArray()).forEach(cache::free);
    }

    static void assertFault(Kind kind, String words, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOf(UmemException.class)
                .hasMessageStartingWith(kind.name())
                .hasMessageContaining(words);
    }
}
