package io.umem.slab;

import static io.umem.slab.FakeBackend.MIB;

import io.umem.internal.Settings;
import io.umem.internal.Settings.HeapFit;
import io.umem.internal.Settings.OnError;
import io.umem.internal.Settings.SizeEdit;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.Purge;
import io.umem.vmem.internal.Segment;
import java.time.Duration;
import java.util.List;

/** The backend, clock and options of a test, which it may change before it builds the layer that it is about. */
public abstract class Rig {
    /** Long enough that the maintenance thread never ticks by itself. */
    protected static final Duration INTERVAL = Duration.ofHours(1);

    protected FakeBackend backend = new FakeBackend();
    protected long now;

    protected HeapFit fit = HeapFit.FIRST;
    protected long perThread = MIB;
    protected boolean perThreadIsSet;
    protected long limit = 1L << 40;
    protected boolean hugePages = true;
    protected Duration reapInterval = INTERVAL;
    protected int concurrency = 2;
    protected boolean magazines = true;
    protected List<SizeEdit> edits = List.of();
    protected boolean lite;
    protected long sample;
    protected OnError onError = OnError.THROW;

    /** Purges the whole pages within part of a segment. */
    protected static void purge(Heap heap, Segment segment, long from, long to) {
        Purge purge = heap.trimmer().startPurge();
        purge.add(segment, from, to);
        purge.finish();
        heap.recount(segment);
    }

    protected final Settings settings() {
        return new Settings(
                "",
                fit,
                perThread,
                perThreadIsSet,
                limit,
                hugePages,
                reapInterval,
                concurrency,
                3,
                magazines,
                edits,
                Settings.Jmx.OFF,
                new Settings.Debug(false, 0, 0, lite, 0, Long.MAX_VALUE, 0, false, false, onError, 0, sample),
                new Settings.Logging(0, 0, 0, 0),
                new Settings.Reporting(false, "", List.of()));
    }
}
