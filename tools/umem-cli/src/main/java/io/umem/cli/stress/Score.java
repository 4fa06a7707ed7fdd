package io.umem.cli.stress;

import io.umem.cli.console.Table;
import io.umem.internal.Text;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What a run has done. */
final class Score {
    final LongAdder operations = new LongAdder();
    final LongAdder reallocs = new LongAdder();
    final LongAdder trades = new LongAdder();
    final LongAdder refusals = new LongAdder();
    final LongAdder reaps = new LongAdder();
    final LongAdder platformThreads = new LongAdder();
    final LongAdder virtualThreads = new LongAdder();

    private final Map<Parcel.Origin, LongAdder> parcels = new EnumMap<>(Parcel.Origin.class);

    Score() {
        for (Parcel.Origin kind : Parcel.Origin.values()) {
            parcels.put(kind, new LongAdder());
        }
    }

    /** Counts the outcome of an allocation, and returns it. */
    @Nullable
    Parcel count(@Nullable Parcel parcel) {
        (parcel == null ? refusals : Objects.requireNonNull(parcels.get(parcel.kind()))).increment();
        return parcel;
    }

    Table table() {
        Table table = new Table("what", ">count");
        table.add("operations", Text.count(operations.sum()));
        parcels.forEach((kind, count) ->
                table.add(kind.name().toLowerCase(Locale.ROOT) + " allocations", Text.count(count.sum())));
        table.add("reallocs", Text.count(reallocs.sum()));
        table.add("refused allocations", Text.count(refusals.sum()));
        table.add("trades", Text.count(trades.sum()));
        table.add("reaps", Text.count(reaps.sum()));
        table.add("platform threads", Text.count(platformThreads.sum()));
        table.add("virtual threads", Text.count(virtualThreads.sum()));
        return table;
    }
}
