package io.umem.slab.debug;

import io.umem.Inspector;
import io.umem.internal.Settings;
import io.umem.slab.engine.AbstractUmem;
import io.umem.slab.engine.Engine;
import io.umem.slab.engine.SlabUmem;
import io.umem.slab.sync.FirstUse;
import org.jspecify.annotations.Nullable;

/** Chooses the wrappers of one allocator. With nothing asked for beyond {@code lite}, it adds none. */
public final class DebugLayer {
    private final Settings.Debug debug;
    private final Settings.Logging logging;
    private final Settings.Reporting reporting;
    private final @Nullable Records records;

    public DebugLayer(Settings settings) {
        debug = settings.debug();
        logging = settings.logging();
        reporting = settings.reporting();
        records = settings.tracksBlocks() ? new Records() : null;
    }

    /** Returns the allocator to give to the user. Its engine has not yet been started. */
    public AbstractUmem wrap(SlabUmem bare) {
        boolean debugged =
                records != null || debug.mtbf() > 0 || debug.checkNull() || logging.fail() > 0 || logging.slab() > 0;
        AbstractUmem umem = debugged ? debug(bare) : bare;
        return debug.sample() > 0 ? SamplingUmem.over(umem) : umem;
    }

    /** Arranges for the report at close or exit, if there is to be one. The engine has been started. */
    public void start(AbstractUmem umem) {
        boolean checks = debug.guards() || debug.firewall() > 0 || debug.quarantine() > 0;
        if (checks || reporting.leaks() || !reporting.file().isEmpty()) {
            LastWords.arrange(umem, records);
        }
    }

    private AbstractUmem debug(SlabUmem bare) {
        FirstUse.initialize(BlockRecord.Stage.class, Pattern.class);
        FirstUse.load(Actor.class, Inspector.class, RecordIndex.class, Records.class, Ring.class);
        Engine engine = bare.engine();
        Logs logs = new Logs(engine.settings());
        Tracker tracker = records == null ? null : new Tracker(bare, records, logs);
        engine.setSlabListener((created, cache, address, size) -> {
            if (created && records != null) {
                records.expire(address, address + size);
            }
            logs.slab(created, cache, address, size);
        });
        return DebugUmem.over(bare, new Debugger(engine, tracker, logs));
    }
}
