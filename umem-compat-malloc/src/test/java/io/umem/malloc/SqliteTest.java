package io.umem.malloc;

import static io.umem.malloc.MallocRig.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real C client. Closing the {@link MallocRig} checks that it ends with 0 bytes in use. */
class SqliteTest {
    private static final String CREATE = "CREATE TABLE t(id INTEGER PRIMARY KEY, square INTEGER, name TEXT)";

    private static String insert(int rows) {
        return """
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
            INSERT INTO t SELECT i, i * i, 'the row with the number ' || i FROM n""".formatted(rows);
    }

    @ParameterizedTest
    @CsvSource({"'', 100000", "guards, 10000"})
    void buildsAndQueriesATable(String mode, int rows) {
        try (MallocRig heap = MallocRig.open("", mode);
                CapturedLog log = new CapturedLog();
                Sqlite sqlite = new Sqlite(heap.c())) {
            assertThat(sqlite.execute(CREATE + ";" + insert(rows) + "; CREATE INDEX by_name ON t(name)"))
                    .isEqualTo(Sqlite.OK);

            long squares = LongStream.rangeClosed(1, rows).map(i -> i * i).sum();
            long characters = LongStream.rangeClosed(1, rows)
                    .map(i -> ("the row with the number " + i).length())
                    .sum();
            assertThat(sqlite.query("SELECT count(*), sum(square), length(group_concat(name, '')) FROM t"))
                    .containsExactly((long) rows, squares, characters);
            assertThat(sqlite.query("SELECT square FROM t WHERE name = 'the row with the number 4321'"))
                    .containsExactly(4321L * 4321);
            assertThat(sqlite.query("SELECT integrity_check = 'ok' FROM pragma_integrity_check"))
                    .containsExactly(1L);
            assertThat(heap.umem().stats().usedBytes())
                    .isGreaterThan(characters)
                    .isGreaterThanOrEqualTo(sqlite.memoryUsed());
            assertThat(log.list).isEmpty();
        }
    }

    @Test
    void reportsNomemUnderASmallLimitAndGoesOn() {
        try (MallocRig heap = MallocRig.open("max_memory=3m", "");
                Sqlite sqlite = new Sqlite(heap.c())) {
            assertThat(sqlite.execute(CREATE)).isEqualTo(Sqlite.OK);

            assertThat(sqlite.execute(insert(100_000))).isEqualTo(Sqlite.NOMEM);

            assertThat(heap.c().errno()).isEqualTo(Errno.EAGAIN);
            assertThat(heap.umem().stats().peakCommittedBytes()).isLessThanOrEqualTo(3 * MIB);
            assertThat(sqlite.execute(insert(10))).isEqualTo(Sqlite.OK);
            assertThat(sqlite.query("SELECT count(*) FROM t")).containsExactly(10L);
        }
    }
}
