package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Settings;
import io.umem.internal.Settings.SizeEdit;
import io.umem.internal.Settings.SizeEdit.Action;
import io.umem.slab.Logged;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizeClassesTest {
    private static final int MAX = Settings.MAX_CLASS_SIZE;
    private final SizeClasses classes = new SizeClasses(List.of(), 4096);

    @Test
    void sizesThatShareAnEntryOfTheHitPathsTableShareAClass() {
        assertThat(IntStream.range(1, MAX)
                        .filter(size -> ClassCaches.coarseEntry(size) == ClassCaches.coarseEntry(size + 1)
                                || ClassCaches.fineEntry(size) == ClassCaches.fineEntry(size + 1))
                        .filter(size -> classes.indexOf(size, 1) != classes.indexOf(size + 1, 1)))
                .isEmpty();
        assertThat(IntStream.range(0, classes.count()).map(classes::size).filter(size -> Integer.bitCount(size) == 1))
                .as("every power of two from 8")
                .hasSize(15);
        assertThat(LongStream.of(Long.MIN_VALUE, -1, 0, 1, MAX, MAX + 1, 1L << 32 | 8)
                        .filter(SizeClasses::isSmall))
                .containsExactly(1L, (long) MAX);
    }

    @Test
    void everySizeGetsTheSmallestClassAndWastesUnderAnEighth() {
        assertThat(IntStream.rangeClosed(1, MAX).filter(size -> {
                    int index = classes.indexOf(size, 1);
                    int waste = classes.size(index) - size;
                    return waste < 0
                            || waste >= Math.max(16, size / 8.0)
                            || (index > 0 && classes.size(index - 1) >= size);
                }))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"1, 8", "8, 8", "9, 16", "96, 16", "192, 64", "4096, 4096", "4160, 64", "12288, 4096"})
    void theNaturalAlignmentFollowsTheSize(long size, long alignment) {
        assertThat(SizeClasses.naturalAlignment(size, 4096)).isEqualTo(alignment);
    }

    @ParameterizedTest
    @ValueSource(longs = {4096, 16384, 65536})
    void aClassIsAlignedAsPromisedAndAsAsked(long page) {
        SizeClasses odd = new SizeClasses(
                List.of(edit(Action.ADD, 4112), edit(Action.REMOVE, 4096), edit(Action.REMOVE, 64)), page);
        SizeClasses usual = new SizeClasses(List.of(), page);
        for (SizeClasses each : List.of(usual, odd)) {
            assertThat(LongStream.rangeClosed(1, MAX / 16).map(i -> 16 * i).filter(size -> {
                        int plain = each.size(each.indexOf(size, 1));
                        int aligned = each.size(each.indexOf(size, 256));
                        long natural = SizeClasses.naturalAlignment(size, page);
                        return plain % natural != 0 || aligned < size || aligned % Math.max(256, natural) != 0;
                    }))
                    .isEmpty();
        }
        assertThat(usual.size(usual.indexOf(1, page))).isEqualTo(page);
        assertThat(usual.indexOf(1, 2 * page)).isEqualTo(-1);
        assertThat(usual.indexOf(MAX + 1, 8)).isEqualTo(-1);
    }

    @Test
    void editsApplyInOrderAndTheLargestClassStays() {
        SizeClasses edited = new SizeClasses(
                List.of(
                        edit(Action.ADD, 7000),
                        edit(Action.CLEAR, 0),
                        edit(Action.ADD, 8),
                        edit(Action.ADD, 100),
                        edit(Action.ADD, 9),
                        edit(Action.REMOVE, 16),
                        edit(Action.REMOVE, MAX)),
                4096);
        assertThat(IntStream.range(0, edited.count()).map(edited::size)).containsExactly(8, 112, MAX);
        assertThat(IntStream.of(8, 9, 64, 112, 113).map(size -> edited.indexOf(size, 1)))
                .containsExactly(0, 1, 2, 1, 2);
    }

    @ParameterizedTest
    @CsvSource({"166, 0", "167, 1"})
    void classesBeyondTheMostAreIgnoredWithAWarning(int added, int warnings) {
        List<SizeEdit> edits = IntStream.rangeClosed(1, added)
                .mapToObj(i -> edit(Action.ADD, 65536 + 16 * i))
                .toList();
        assertThat(Logged.during(() -> {
                    SizeClasses many = new SizeClasses(edits, 4096);
                    assertThat(many.count()).isEqualTo(255);
                    assertThat(many.indexOf(MAX, 1)).isEqualTo(254);
                }))
                .hasSize(warnings);
    }

    private static SizeEdit edit(Action action, int size) {
        return new SizeEdit(action, size);
    }
}
