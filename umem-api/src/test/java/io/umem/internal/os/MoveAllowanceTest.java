package io.umem.internal.os;

import static io.umem.internal.os.MoveAllowance.BETWEEN_COUNTS;
import static io.umem.internal.os.MoveAllowance.MOST_MAPPINGS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MoveAllowanceTest {
    @Test
    void movesStopWhileTheProcessHasTooManyMappings(@TempDir Path directory) throws IOException {
        Path listing = Files.writeString(directory.resolve("maps"), "a\n".repeat(MOST_MAPPINGS - 1));
        MoveAllowance allowance = new MoveAllowance(listing.toString());
        assertThat(move(allowance, 3 * BETWEEN_COUNTS)).isEqualTo(3 * BETWEEN_COUNTS);

        Files.writeString(listing, "a\n".repeat(MOST_MAPPINGS));
        assertThat(move(allowance, 3 * BETWEEN_COUNTS)).isZero();

        Files.writeString(listing, "a\n");
        assertThat(move(allowance, 3 * BETWEEN_COUNTS)).isEqualTo(3 * BETWEEN_COUNTS);
    }

    @Test
    void withNoListingEachPieceCountsForTwoMappings(@TempDir Path directory) {
        MoveAllowance allowance = new MoveAllowance(directory.resolve("absent").toString());

        assertThat(move(allowance, MOST_MAPPINGS)).isBetween(MOST_MAPPINGS / 2, MOST_MAPPINGS / 2 + BETWEEN_COUNTS);
    }

    /** Returns how many moves of one piece were allowed. */
    private static int move(MoveAllowance allowance, int tries) {
        int allowed = 0;
        for (int i = 0; i < tries; i++) {
            if (allowance.allowsMove()) {
                allowance.notePiece();
                allowed++;
            }
        }
        return allowed;
    }
}
