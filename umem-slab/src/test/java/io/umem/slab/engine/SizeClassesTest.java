package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Settings;
import io.umem.internal.Settings.SizeEdit;
import io.umem.internal.Settings.SizeEdit.Action;
import io.umem.slab.Logged;
import io.umem.slab.thread.Bins;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizeClassesTest {
    private static final int MAX = Settings.MAX_CLASS_SIZE;
    private final SizeClasses classes = SizeClasses.of(List.of(), 4096);

    @Test
    void theHitPathsOffsetAgreesWithTheTableForEverySize() {
        assertThat(IntStream.rangeClosed(1, MAX)
                        .filter(size -> SizeClasses.defaultKeyOf(size) != classes.indexOf(size) + 1))
                .isEmpty();
        assertThat(classes.count()).isEqualTo(89).isLessThan(Bins.STOP_KEY);
        assertThat(LongStream.of(Long.MIN_VALUE, -1, 0, 1, MAX, MAX + 1, 1L << 32 | 8)
                        .filter(SizeClasses::isSmall))
                .containsExactly(1L, (long) MAX);
    }

    @Test
    void everySizeGetsTheSmallestClassAndWastesUnderAnEighth() {
        assertThat(IntStream.rangeClosed(1, MAX).filter(size -> {
                    int index = classes.indexOf(size);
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
        SizeClasses odd = SizeClasses.of(
                List.of(edit(Action.ADD, 4112), edit(Action.REMOVE, 4096), edit(Action.REMOVE, 64)), page);
        for (SizeClasses each : List.of(classes, odd)) {
            assertThat(LongStream.rangeClosed(1, MAX / 16).map(i -> 16 * i).filter(size -> {
                        int plain = each.size(each.indexOf(size));
                        int aligned = each.size(each.indexOf(size, 256, page));
                        long natural = SizeClasses.naturalAlignment(size, page);
                        return plain % natural != 0 || aligned < size || aligned % Math.max(256, natural) != 0;
                    }))
                    .isEmpty();
        }
        assertThat(classes.size(classes.indexOf(1, page, page))).isEqualTo(page);
        assertThat(classes.indexOf(1, 2 * page, page)).isEqualTo(-1);
        assertThat(classes.indexOf(MAX + 1, 8, page)).isEqualTo(-1);
    }

    @Test
    void editsApplyInOrderAndTheLargestClassStays() {
        SizeClasses edited = SizeClasses.of(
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
        assertThat(IntStream.of(8, 9, 64, 112, 113).map(edited::indexOf)).containsExactly(0, 1, 2, 1, 2);
    }

    @ParameterizedTest
    @CsvSource({"166, 0", "167, 1"})
    void classesBeyondWhatAByteCanNameAreIgnoredWithAWarning(int added, int warnings) {
        List<SizeEdit> edits = IntStream.rangeClosed(1, added)
                .mapToObj(i -> edit(Action.ADD, 65536 + 16 * i))
                .toList();
        assertThat(Logged.during(() -> {
                    SizeClasses many = SizeClasses.of(edits, 4096);
                    assertThat(many.count()).isEqualTo(255);
                    assertThat(many.indexOf(MAX)).isEqualTo(254);
                }))
                .hasSize(warnings);
    }

    private static SizeEdit edit(Action action, int size) {
        return new SizeEdit(action, size);
    }
}
