package io.umem.cli.stress;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The life of one thread. It holds a few parcels, and leaves them in the market when it ends. */
final class Trader {
    private final Market market;
    private final RandomGenerator random;
    private final @Nullable Parcel[] held = new Parcel[64];

    Trader(Market market, RandomGenerator random) {
        this.market = market;
        this.random = random;
    }

    static void release(@Nullable Parcel parcel) {
        if (parcel != null) {
            parcel.check();
            parcel.free().run();
        }
    }

    static void releaseAll(@Nullable List<Parcel> parcels) {
        if (parcels != null) {
            parcels.forEach(Trader::release);
        }
    }

    /** Does the run's operations from number {@code first}. The rare ones go by number, so that every run has them. */
    void live(long first, long operations) {
        for (long i = 0; i < operations && !market.isOver(); i++) {
            step(first + i);
            market.tally.operations.increment();
        }
        for (Parcel parcel : held) {
            if (parcel != null) {
                release(trade(parcel));
            }
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // the yield is there to stir the schedule
    private void step(long number) {
        int choice = random.nextInt(100_000);
        int hand = random.nextInt(held.length);
        Parcel parcel = held[hand];
        if (number % 100_000 == 50_000) {
            releaseAll(gather(128, () -> market.supply.large(random))); // enough to meet the default limit
        } else if (number % 30_000 == 15_001) {
            market.umem.reap();
            market.tally.reaps.increment();
        } else if (number % 15_000 == 7_502) {
            ParcelMaker.SizedCache cache = market.supply.newCache("stress_passing", random.nextLong(16, 2048));
            releaseAll(gather(random.nextInt(1000), () -> market.supply.object(cache, random)));
            cache.objects().close();
        } else if (choice < 30) {
            releaseAll(gather(random.nextInt(1000), () -> market.supply.any(random)));
        } else if (choice < 200) {
            Thread.yield(); // a virtual thread may come back on another carrier
        } else if (choice < 1_200) {
            // Whole crates of one size overflow the thread caches, and so keep the magazines and the depot busy.
            List<Parcel> crate = gather(random.nextInt(3000), market.supply.tiny(random));
            releaseAll(market.crates.getAndSet(random.nextInt(market.crates.length()), crate));
            market.tally.trades.increment();
        } else if (choice < 30_000) {
            held[hand] = trade(parcel);
        } else if (choice < 45_000 && parcel != null && parcel.kind() == Parcel.Origin.MALLOC) {
            parcel.check();
            held[hand] = market.supply.realloc(parcel, random);
            market.tally.reallocs.increment();
        } else {
            release(parcel);
            held[hand] = market.tally.count(market.supply.any(random));
        }
    }

    private @Nullable Parcel trade(@Nullable Parcel parcel) {
        market.tally.trades.increment();
        return market.slots.getAndSet(random.nextInt(market.slots.length()), parcel);
    }

    /** Allocates up to {@code count} parcels, stopping at a refusal. */
    private List<Parcel> gather(int count, Supplier<@Nullable Parcel> source) {
        List<Parcel> parcels = new ArrayList<>();
        while (parcels.size() < count) {
            Parcel parcel = market.tally.count(source.get());
            if (parcel == null) {
                break;
            }
            parcels.add(parcel);
        }
        return parcels;
    }
}
