package io.umem.tests.race;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HandOverTest {
    private static final List<Class<? extends Race>> SHORT = List.of(
            CloseRaces.DoubleBlockClose.class,
            CloseRaces.CacheCloseAndAllocation.class,
            SlabRaces.SharedStripe.class,
            SlabRaces.ExactPageMapGrowth.class);

    /** Most have a reap in them, whose walk over every cache is slow work for the model checker. */
    private static final List<Class<? extends Race>> LONG = List.of(
            ThreadCacheRaces.Eviction.class,
            ThreadCacheRaces.IdleEviction.class,
            ThreadCacheRaces.SweepAndAdoption.class,
            ThreadCacheRaces.TradeAndEviction.class,
            ThreadCacheRaces.LargeEviction.class,
            SlabRaces.DepotExchange.class,
            SlabRaces.PageMapGrowth.class,
            SlabRaces.PurgeAndAllocation.class,
            CloseRaces.CacheCloseAndReap.class,
            CloseRaces.CloseAndAllocation.class);

    private static final List<Class<? extends Race>> ALL =
            Stream.concat(SHORT.stream(), LONG.stream()).toList();

    @Test
    void theModelCheckerFindsNoBadInterleaving() {
        check(false, 30, RaceEffort.FACTOR > 1 ? ALL : SHORT);
    }

    @Test
    void everyRaceHoldsUpUnderStress() {
        check(true, 150, ALL);
    }

    private static void check(boolean stress, int runs, List<Class<? extends Race>> races) {
        List<String> names = races.stream().map(Class::getName).toList();
        String out = ChildJvm.of(Referee.class)
                .flags("-Dstress=" + stress, "-XX:+EnableDynamicAgentLoading", "--sun-misc-unsafe-memory-access=allow")
                .args(String.valueOf(runs * RaceEffort.FACTOR))
                .args(names.toArray(String[]::new))
                .timeout(RaceEffort.PATIENCE)
                .run()
                .assertSuccess()
                .out();
        assertThat(out.lines()).containsSequence(names);
    }
}
