package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.internal.Settings;
import io.umem.internal.Text;
import io.umem.internal.UmemLog;
import io.umem.slab.engine.AbstractUmem;
import io.umem.slab.engine.Engine;
import io.umem.slab.monitor.Monitor;
import io.umem.slab.report.Examination;
import io.umem.slab.report.ReportText;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Tells of one allocator's damage and leaks, once: when it closes, or else when the JVM exits. */
final class LastWords {
    private static final int SITES = 100;

    /** Bounds the wait for another thread, whose logger may be exiting the JVM. */
    private static final long PATIENCE_SECONDS = 10;

    private final AbstractUmem umem;
    private final Engine engine;
    private final Settings settings;
    private final @Nullable Records records;
    private final AtomicReference<@Nullable Thread> speaker = new AtomicReference<>();
    private final CountDownLatch concluded = new CountDownLatch(1);

    // Only the speaker uses these.
    private String heading = "";
    private List<UmemException> damage = List.of();

    private LastWords(AbstractUmem umem, @Nullable Records records) {
        this.umem = umem;
        this.records = records;
        engine = umem.engine();
        settings = engine.settings();
    }

    static void arrange(AbstractUmem umem, @Nullable Records records) {
        LastWords words = new LastWords(umem, records);
        umem.engine().monitor().atClose(() -> {
            words.tell("close");
            words.conclude();
            ExitHook.remove(words);
        });
        ExitHook.add(words);
    }

    /** Lists the leaks and writes the file. It never throws, since a close has to be finished, and an exit has more to tell. */
    void tell(String occasion) {
        if (!speaker.compareAndSet(null, Thread.currentThread())) {
            return;
        }
        try {
            String name = settings.name();
            String subject = name.isEmpty() ? "allocator " + engine.monitor().id() : Text.allocator(name);
            heading = "umem: " + subject + " at " + occasion + ": ";
            damage = records == null ? List.of() : records.takeDamage();
            if (settings.reporting().leaks()) {
                listLeaks();
            }
            if (!settings.reporting().file().isEmpty()) {
                // With no records, the engine's own books are all that there is to check.
                ExitFiles.add(
                        settings.reporting().file(),
                        examine(records == null ? umem.inspector().verify() : damage));
            }
        } catch (RuntimeException | LinkageError | VirtualMachineError e) {
            UmemLog.error("cannot report on an allocator", e);
        }
    }

    /**
     * Reports the damage, which comes last because {@code abort} halts the JVM at the first fault. If another thread is the
     * speaker, this waits for it instead, so that an exit does not cut it short.
     */
    void conclude() {
        boolean speaking = isSpeaking();
        try {
            if (!speaking) {
                var _ = concluded.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
            } else if (concluded.getCount() > 0) {
                reportDamage();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException | LinkageError | VirtualMachineError e) {
            UmemLog.error("cannot report on an allocator", e);
        } finally {
            if (speaking) {
                concluded.countDown();
            }
        }
    }

    boolean isSpeaking() {
        return Thread.currentThread().equals(speaker.get());
    }

    private void listLeaks() {
        List<Inspector.Site> sites = umem.inspector().outstanding();
        if (!sites.isEmpty()) {
            List<String> lines = ReportText.sites(
                    sites, engine.monitor().isSampled(), SITES, "UMEM_DEBUG=report=FILE.txt lists them all");
            System.err.println(heading + String.join(System.lineSeparator(), lines));
        }
    }

    /** A log may be closed by the time of an exit, or never be read, so the damage goes to standard error as well. */
    private void reportDamage() {
        if (damage.isEmpty()) {
            return;
        }
        System.err.println(heading + Text.count(damage.size(), "fault"));
        Settings.Debug debug = settings.debug();
        boolean printedAnyway =
                UmemLog.isStandardError() || debug.verbose() || debug.onError() == Settings.OnError.ABORT;
        for (UmemException fault : damage) {
            if (!printedAnyway) {
                System.err.println(Text.printableLines("umem: " + fault.getMessage()));
            }
            engine.faults().log(fault);
        }
    }

    private Examination examine(List<UmemException> faults) {
        Monitor monitor = engine.monitor();
        return new Examination(
                monitor.id(),
                settings.name(),
                settings.reporting().options(),
                umem.stats(),
                monitor.occupancy(),
                umem.inspector().outstanding(),
                monitor.isSampled(),
                messages(faults),
                messages(umem.inspector().recentErrors()),
                monitor.checksOff());
    }

    private static List<String> messages(List<UmemException> errors) {
        return errors.stream().map(error -> requireNonNull(error.getMessage())).toList();
    }
}
