package io.umem.slab.slabs;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.FakeBackend;
import io.umem.slab.FakeBackend.Range;
import io.umem.slab.Logged;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlabLayerTest extends SlabRig {
    @Test
    void aBatchIsTheLowestFreeBlocksOfOneSlab() {
        SlabLayer layer = layer(4 * KIB);
        assertThat(take(layer, 3)).containsExactly(BASE, BASE + 4 * KIB, BASE + 8 * KIB);
        layer.giveOne(BASE + 4 * KIB);
        assertThat(take(layer, 9)).containsExactly(BASE + 4 * KIB, BASE + 12 * KIB);
        assertThat(layer.takeOne()).isEqualTo(BASE + 16 * KIB);
        assertThat(layer.totals()).isEqualTo(new SlabLayer.Totals(2, 32 * KIB, 8, 5, 2));
    }

    @ParameterizedTest
    @ValueSource(longs = {48, 256, 5000})
    void theBitmapsAgreeWithASet(long size) {
        SlabLayer layer = layer(size);
        Random random = new Random(size);
        List<Long> held = new ArrayList<>();
        Set<Long> unique = new HashSet<>();
        for (int step = 0; step < 120; step++) {
            long[] batch = take(layer, 1 + random.nextInt(100));
            assertThat(Arrays.stream(batch)
                            .allMatch(block -> layer.isTaken(block) && unique.add(block) && held.add(block)))
                    .isTrue();
            Collections.shuffle(held, random);
            long[] back = LongStream.generate(held::removeLast)
                    .limit(random.nextInt(held.size() / 2 + 1))
                    .toArray();
            give(layer, back);
            assertThat(Arrays.stream(back).allMatch(block -> !layer.isTaken(block) && unique.remove(block)))
                    .isTrue();
            layer.purge(random.nextBoolean());
            theRecordsAddUp();
            assertThat(layer.totals().taken()).isEqualTo(held.size());
        }
        held.forEach(layer::giveOne);
        assertThat(heap.figures().allocated()).isZero();
    }

    @Test
    void aSlabThatStopsBeingFullWaitsItsTurn() {
        SlabLayer layer = layer(8 * KIB);
        take(layer, 2);
        take(layer, 1);
        layer.giveOne(BASE);
        assertThat(layer.takeOne()).isEqualTo(BASE + 24 * KIB);
        assertThat(layer.takeOne()).isEqualTo(BASE);
    }

    @ParameterizedTest
    @CsvSource({
        "1008, 16, 64 128 192 256 0 64",
        "48, 16, 16 0 16",
        "1280, 256, 256 512 768 1024 0",
        "64, 64, 0 0",
        "160, 32, 64 0 64"
    })
    void slabsTakeTheirColoursInTurnFromTheKeyOn(long size, long alignment, String colours) {
        SlabLayer layer = layer(shape(size, alignment, 1, 1, false));
        for (String colour : colours.split(" ", -1)) {
            long block = layer.takeOne();
            assertThat(block - BASE).hasToString(colour);
            layer.giveOne(block);
        }
    }

    @ParameterizedTest
    @CsvSource({"true, 256", "false, 64"})
    void slabsGrowWithTheirCache(boolean lazy, long largestKib) {
        use(new FakeBackend(4 * KIB, lazy), Long.MAX_VALUE);
        SlabLayer layer = layer(4 * KIB);
        List<Long> kib =
                Stream.generate(() -> 4L * take(layer, 100).length).limit(12).toList();
        assertThat(kib).startsWith(16L, 16L, 16L, 32L, 48L, 64L).isSorted().endsWith(largestKib);
    }

    @ParameterizedTest
    @CsvSource({
        "5120, 1, 16",
        "6144, 1, 32",
        "20480, 1, 64",
        "1024, 100, 112",
        "600000, 1, 592",
        "270000, 1, 272",
        "140000, 1, 144"
    })
    void aSlabWastesLittleAndHoldsTheLeastAskedFor(long size, int minPerSlab, long kib) {
        SlabLayer layer = layer(shape(size, 8, minPerSlab, 1, false));
        layer.takeOne();
        assertThat(layer.totals().bytes()).isEqualTo(kib * KIB);
    }

    @Test
    void aWastefulSlabIsBetterThanNone() {
        backend.capacity = 16 * KIB;
        assertThat(take(layer(6 * KIB), 8)).hasSize(2);
        assertThat(layer(8).takeOne()).isZero();
    }

    @Test
    void refusesShapesThatNoSlabCouldHold() {
        assertThat(layer(1L << 43).takeOne()).isZero();
        assertThat(layer(shape(1L << 41, 8, 1 << 30, 1, false)).takeOne()).isZero();
        assertThat(layer(shape(8, 8, Integer.MAX_VALUE, 1, false)).takeOne()).isZero();
        assertThat(heap.figures().allocated()).isZero();
    }

    @Test
    void findsBlocksBeyondTwoGibibytes() {
        long size = 3072 * MIB;
        SlabLayer layer = layer(shape(size, 8, 2, 1, false));
        Slab slab = layer.slabOf(layer.takeOne());
        assertThat(LongStream.of(-1, 0, size - 1, size, 2 * size - 1, 2 * size)
                        .mapToInt(offset -> slab.indexOf(BASE + offset)))
                .containsExactly(-1, 0, 0, 1, 1, -1);
    }

    @Test
    void pagesAreCommittedAsBlocksAreTakenAndPurgedBetweenThem() {
        SlabLayer layer = layer(2 * KIB);
        take(layer, 2);
        assertThat(committed()).isEqualTo(4 * KIB);
        take(layer, 1);
        assertThat(committed()).isEqualTo(8 * KIB);
        take(layer, 5);
        give(
                layer,
                LongStream.of(0, 1, 3, 4, 6, 7)
                        .map(index -> BASE + index * 2 * KIB)
                        .toArray());
        layer.purge(true);
        assertThat(backend.purged).containsExactly(new Range(BASE, 4 * KIB), new Range(BASE + 12 * KIB, 4 * KIB));
        assertThat(layer.takeOne()).isEqualTo(BASE);
        assertThat(committed()).isEqualTo(12 * KIB);
    }

    @Test
    void aPurgeTakesTheColourAndTheRestWithTheBlocksNextToThem() {
        SlabLayer layer = layer(5 * KIB);
        layer.giveOne(layer.takeOne());
        long[] blocks = take(layer, 3);
        give(layer, blocks[0], blocks[2]);
        layer.purge(true);
        assertThat(committed()).isEqualTo(8 * KIB);
    }

    @Test
    void aPeriodicPurgePassesOverASlabThatIsInUse() {
        SlabLayer layer = layer(4 * KIB);
        layer.takeOne();
        for (int interval = 0; interval < 3; interval++) {
            layer.giveOne(layer.takeOne());
            layer.purge(false);
            assertThat(committed()).isEqualTo(8 * KIB);
        }
        layer.purge(false);
        assertThat(committed()).isEqualTo(4 * KIB);
    }

    @Test
    void atTheLimitABatchShrinksToOneBlockAndNoEmptySlabStays() {
        use(backend, 4 * KIB);
        SlabLayer layer = layer(2 * KIB);
        assertThat(take(layer, 8)).containsExactly(BASE);
        assertThat(take(layer, 8)).containsExactly(BASE + 2 * KIB);
        assertThat(take(layer, 8)).isEmpty();
        assertThat(layer(8).takeOne()).isZero();
        assertThat(heap.figures().allocated()).isEqualTo(16 * KIB);
    }

    @Test
    void atTheLimitALaterSlabServesFromAPageThatItHas() {
        use(backend, 20 * KIB);
        SlabLayer layer = layer(4 * KIB);
        take(layer, 4);
        layer.takeOne();
        layer.giveOne(BASE + 8 * KIB);
        assertThat(take(layer, 2)).containsExactly(BASE + 8 * KIB);
        assertThat(layer.takeOne()).isZero();
    }

    @Test
    void atTheLimitABlockBesideASurvivorServesThoughLowerOnesHaveLostTheirPages() {
        use(backend, 16 * KIB);
        SlabLayer layer = layer(KIB);
        long[] blocks = LongStream.generate(layer::takeOne).limit(16).toArray();
        give(
                layer,
                LongStream.of(blocks).filter(block -> block != BASE + 9 * KIB).toArray());
        layer.purge(true);
        SlabLayer other = layer(4 * KIB);
        assertThat(LongStream.generate(other::takeOne).takeWhile(block -> block != 0))
                .hasSize(3);

        assertThat(LongStream.generate(layer::takeOne).takeWhile(block -> block != 0))
                .containsExactlyInAnyOrder(BASE + 8 * KIB, BASE + 10 * KIB, BASE + 11 * KIB);
    }

    /** The backend hears of each page that is committed again, and so shows how many slabs were tried. */
    @Test
    void slabsThatWereRefusedAPageAreNotAllTriedAgainButStillServeOnceTheyCan() {
        SlabLayer layer = layer(4 * KIB);
        long[] blocks = LongStream.generate(layer::takeOne).limit(4000).toArray();
        give(layer, IntStream.range(0, 2000).mapToLong(i -> blocks[2 * i]).toArray());
        layer.purge(true);
        long created = layer.totals().created();
        backend.reuses = false;
        assertThat(layer.takeOne()).isZero();

        backend.refusedReuses = 0;
        for (int i = 1; i < 200; i += 2) {
            layer.giveOne(blocks[blocks.length - i]);
            var _ = layer.takeOne();
        }
        assertThat(backend.refusedReuses).isLessThanOrEqualTo(200);

        backend.reuses = true;
        assertThat(LongStream.generate(layer::takeOne).limit(1000)).doesNotContain(0L);
        assertThat(layer.totals().created()).isEqualTo(created);
    }

    @Test
    void aBlockThatIsNotTakenIsReportedAndTheRestOfItsBatchGoesBack() {
        SlabLayer layer = layer(64);
        take(layer, 4);
        long foreign = layer(64).takeOne();
        assertThat(LongStream.of(BASE + 8, foreign, 8).noneMatch(layer::isTaken))
                .isTrue();
        give(layer, BASE, BASE, BASE + 72, foreign, 8, BASE + 64);
        assertThat(faults)
                .allMatch(fault -> fault.kind() == Kind.DOUBLE_FREE)
                .map(UmemException::address)
                .containsExactly(BASE, BASE + 72, foreign, 8L);
        assertThat(layer.totals().taken()).isEqualTo(2);
        faults.clear();
    }

    @Test
    void aClosedLayerGivesNothingButTakesBlocksBack() {
        SlabLayer layer = layer(64);
        layer.takeOne();
        assertThat(layer.close(false)).isFalse();
        long second = layer.takeOne();
        assertThat(layer.close(true)).isTrue();
        assertThat(layer.takeOne()).isZero();
        assertThat(layer.totals().slabs()).isOne();
        give(layer, BASE, second);
        assertThat(layer.totals().slabs()).isZero();
        SlabLayer unused = layer(64);
        assertThat(unused.close(false)).isTrue();
        assertThat(unused.takeOne()).isZero();
        assertThat(heap.figures().allocated()).isZero();
    }

    @Test
    void aListenerHearsOfEachSlab() {
        List<List<Object>> heard = new ArrayList<>();
        factory.setListener((created, cache, address, size) -> heard.add(List.of(created, cache, address, size)));
        SlabLayer layer = layer(64);
        layer.giveOne(layer.takeOne());
        assertThat(heard)
                .containsExactly(List.of(true, "test", BASE, 16 * KIB), List.of(false, "test", BASE, 16 * KIB));
    }

    @Test
    void aSlabThatIsBeingPurgedGivesNoBlockAndGoesOnlyAfterwards() {
        SlabLayer layer = layer(4 * KIB);
        long[] blocks = take(layer, 2);
        layer.giveOne(blocks[1]);
        List<Long> meanwhile = new ArrayList<>();
        backend.onSlowCall = () -> {
            backend.onSlowCall = () -> {};
            meanwhile.add(layer.takeOne());
            layer.giveOne(blocks[0]);
            assertThat(layer.slabOf(blocks[0])).isNotNull();
            theRecordsAddUp();
        };
        assertThat(Logged.during(() -> layer.purge(true))).isEmpty();
        assertThat(meanwhile).containsExactly(BASE + 16 * KIB);
        assertThat(layer.slabOf(blocks[0])).isNull();
    }

    @Test
    void freePagesThatTheBackendRefusedOnceGoAtTheNextPurge() {
        SlabLayer layer = layer(4 * KIB);
        long[] blocks = take(layer, 4);
        give(layer, blocks[0], blocks[2]);
        backend.purges = false;
        layer.purge(true);
        assertThat(committed()).isEqualTo(16 * KIB);

        backend.purges = true;
        layer.purge(true);

        assertThat(committed()).isEqualTo(8 * KIB);
    }

    @Test
    void slabsThatArePurgedTogetherAllStayOutOfUseUntilTheirPagesHaveGone() {
        backend.rangesPerCall = Integer.MAX_VALUE;
        SlabLayer layer = layer(4 * KIB);
        List<long[]> slabs = List.of(take(layer, 4), take(layer, 4), take(layer, 4));
        slabs.forEach(blocks -> give(layer, blocks[0], blocks[2]));
        List<Long> meanwhile = new ArrayList<>();
        backend.onSlowCall = () -> meanwhile.add(layer.takeOne());
        assertThat(Logged.during(() -> layer.purge(true))).isEmpty();
        assertThat(backend.bulkCalls).containsExactly(6);
        assertThat(meanwhile).hasSize(6).allMatch(block -> block > slabs.getLast()[3]);
    }

    @Test
    void aSlabComesAndGoesWithItsStateBytes() {
        use(backend, 4 * KIB + 256);
        SlabLayer layer = layer(shape(64, 8, 1, 1, true));
        long block = layer.takeOne();
        assertThat(committed()).isEqualTo(limit);
        layer.slabOf(block).setHeld(block, true);
        assertThat(layer.mayBeHeld(block)).isTrue();
        layer.giveOne(block);
        assertThat(layer.mayBeHeld(layer.takeOne()))
                .as("the bytes of a new slab are clear")
                .isFalse();
        layer.giveOne(block);
        stateBytes.trim();
        assertThat(committed()).isEqualTo(4 * KIB);

        use(new FakeBackend(), 4 * KIB + 255);
        assertThat(layer(shape(64, 8, 1, 1, true)).takeOne()).isZero();
        assertThat(heap.figures().allocated()).isZero();
    }

    @Test
    void verifyNamesEachKindOfDamage() {
        assertFound(slab -> purge(heap, slab.segment, slab.addressOf(1), slab.addressOf(2)), "not committed");
        assertFound(pageMap::remove, "does not lead to it");
        assertFound(slab -> slab.give(new long[] {slab.addressOf(0), slab.addressOf(1)}, 0, 2), "wrong list");
        assertFound(slab -> slab.give(new long[] {slab.addressOf(0)}, 0, 1), "its totals say");
        assertFound(slab -> slab.take(new long[2], 0, 2, heap), "wrong list");
    }

    private void assertFound(Consumer<Slab> damage, String words) {
        SlabLayer layer = layer(4 * KIB);
        damage.accept(layer.slabOf(take(layer, 2)[0]));
        List<UmemException> problems = new ArrayList<>();
        layers.removeLast().verify(problems);
        assertThat(problems.getFirst()).hasMessageStartingWith("INCONSISTENT").hasMessageContaining(words);
    }
}
