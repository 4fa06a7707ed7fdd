package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.UmemStats;
import io.umem.internal.Settings;
import io.umem.internal.Settings.OnError;
import io.umem.internal.Settings.SizeEdit;
import io.umem.slab.FakeBackend;
import io.umem.slab.debug.DebugLayer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;

/** An engine over a fake backend and a fake clock, whose records must add up after each test. */
abstract class EngineRig {
    /** Long enough that the maintenance thread never ticks by itself. */
    static final Duration INTERVAL = Duration.ofHours(1);

    // A test may change these before it calls start().
    FakeBackend backend = new FakeBackend();
    long limit = 1L << 40;
    long perThread = MIB;
    boolean magazines = true;
    boolean lite;
    long sample;
    OnError onError = OnError.THROW;
    List<SizeEdit> edits = List.of();

    long now;
    Engine engine;
    SlabUmem umem;

    @AfterEach
    void theRecordsAddUp() {
        if (umem != null) {
            try (Umem closing = umem) {
                assertThat(closing.inspector().verify()).isEmpty();
            }
        }
    }

    void start() {
        Settings settings = new Settings(
                "",
                Settings.HeapFit.FIRST,
                perThread,
                true,
                limit,
                false,
                INTERVAL,
                2,
                3,
                magazines,
                edits,
                Settings.Jmx.OFF,
                debug(),
                Settings.Logging.OFF,
                Settings.Reporting.OFF);
        engine = new Engine(settings, backend, "fake", false, () -> now);
        umem = (SlabUmem) new DebugLayer(settings).wrap(SlabUmem.over(engine));
        engine.start(umem);
    }

    /** Starts in a mode that sends blocks along another path. */
    void start(String mode) {
        lite = mode.equals("lite");
        magazines = !mode.equals("slabs");
        perThread = mode.equals("magazines") ? 0 : perThread;
        start();
    }

    Settings.Debug debug() {
        return new Settings.Debug(false, 0, 0, lite, 0, Long.MAX_VALUE, 0, false, false, onError, 0, sample);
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
