package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import io.umem.Block;
import io.umem.Inspector;
import io.umem.Inspector.BlockInfo;
import io.umem.Inspector.Log;
import io.umem.Inspector.LogEntry;
import io.umem.Inspector.Site;
import io.umem.Inspector.State;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.tests.support.Debugged;
import java.lang.foreign.Arena;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InspectorTest extends Debugged {
    @Test
    void whatisTellsWhoTouchedABlock() throws InterruptedException {
        Umem umem = umem("audit");
        String line = nextLine();
        long block = umem.alloc(100);

        BlockInfo live = umem.inspector().whatis(block + 99).orElseThrow();
        assertThat(List.of(live.address(), live.size(), live.cache(), live.state()))
                .containsExactly(block, 100L, "umem_alloc_112", State.ALLOCATED);
        Inspector.Trace allocation = live.allocatedBy().orElseThrow();
        assertThat(allocation.threadId()).isEqualTo(Thread.currentThread().threadId());
        assertThat(allocation.time()).isAfter(Instant.EPOCH);
        assertThat(allocation.stack().getFirst().toString()).endsWith(line);
        assertThat(live.freedBy()).isEmpty();

        Thread.ofVirtual().name("freer").start(() -> umem.free(block, 100)).join();
        BlockInfo freed = umem.inspector().whatis(block).orElseThrow();
        assertThat(freed.state()).isEqualTo(State.FREE);
        assertThat(freed.freedBy().orElseThrow().threadName()).isEqualTo("freer");
        assertThat(umem.inspector().whatis(16)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"audit,15", "audit=2,2", "audit=many,15", "default,15", "guards,0"})
    void stacksHaveTheFramesAskedFor(String debug, int frames) {
        Umem umem = umem(debug);
        try (Block _ = umem.allocate(8)) {
            assertThat(umem.inspector().outstanding().getFirst().stack()).hasSize(frames);
        }
    }

    @Test
    void sitesAreGroupedByStackAndLargestFirst() {
        Umem umem = umem("audit");
        ObjectCache exempt = umem.cache("exempt", 64).noDebug().build();
        try (Arena arena = umem.newConfinedArena()) {
            arena.allocate(50);
            Inspector.Mark mark = umem.inspector().mark();
            for (int i = 0; i < 10; i++) {
                arena.allocate(49);
            }
            arena.allocate(1000);
            long buffer = exempt.alloc();

            assertThat(umem.inspector().outstanding())
                    .extracting(Site::blocks, Site::bytes, site -> site.stack().isEmpty())
                    .containsExactly(
                            tuple(1L, 1000L, false),
                            tuple(10L, 490L, false),
                            tuple(1L, 64L, true),
                            tuple(1L, 50L, false));
            assertThat(umem.inspector().outstandingSince(mark))
                    .extracting(Site::bytes)
                    .containsExactly(1000L, 490L, 64L);
            assertThat(umem.inspector().whatis(buffer).orElseThrow().cache()).isEqualTo("exempt");
            assertFault(Kind.WRONG_CACHE, () -> umem.free(buffer, 64));
            exempt.free(buffer);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"guards", "sample=1", "guards,sample=1"})
    void anExemptCacheIsToldFromAnotherOfItsName(String debug) {
        Umem umem = umem(debug);
        ObjectCache debugged = umem.cache("thing", 64).build();
        ObjectCache exempt = umem.cache("thing", 256).noDebug().build();
        Inspector.Mark mark = umem.inspector().mark();
        long first = debugged.alloc();
        assertThat(umem.inspector().outstanding()).extracting(Site::bytes).containsExactly(64L);

        long second = exempt.alloc();

        assertThat(umem.inspector().outstanding()).extracting(Site::bytes).containsExactly(256L, 64L);
        assertThat(umem.inspector().outstandingSince(mark))
                .extracting(Site::bytes)
                .containsExactly(256L, 64L);
        debugged.free(first);
        exempt.free(second);
    }

    @Test
    void aMarkBelongsToItsAllocator() {
        List<Inspector> inspectors = List.of("", "audit", "audit", "sample", "mtbf=9").stream()
                .map(debug -> umem(debug).inspector())
                .toList();
        for (int i = 1; i < inspectors.size(); i++) {
            Inspector one = inspectors.get(i - 1);
            Inspector other = inspectors.get(i);
            assertThatIllegalArgumentException().isThrownBy(() -> one.outstandingSince(other.mark()));
            assertThatIllegalArgumentException().isThrownBy(() -> other.outstandingSince(one.mark()));
        }
    }

    @Test
    void theTransactionLogKeepsTheLatestEntriesThatFit() {
        Umem umem = umem(builder("").logging("transaction=512"));
        LongStream.rangeClosed(1, 100).forEach(size -> umem.free(umem.alloc(size), size));

        assertThat(umem.inspector().log(Log.TRANSACTION))
                .extracting(LogEntry::operation, LogEntry::size)
                .containsExactly(tuple("alloc", 99L), tuple("free", 99L), tuple("alloc", 100L), tuple("free", 100L));
        assertThat(umem.inspector().log(Log.SLAB)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"default,256", "'audit,contents=3',3", "'audit,contents=1m',896", "audit,", "'guards,contents',"})
    void theContentsLogKeepsTheFirstBytes(String debug, Integer kept) {
        Umem umem = umem(builder(debug).logging("contents=1k"));
        try (Block block = umem.allocate(1000)) {
            block.segment().fill((byte) 9);
        }
        List<LogEntry> log = umem.inspector().log(Log.CONTENTS);
        assertThat(log).hasSize(kept == null ? 0 : 1);
        for (LogEntry entry : log) {
            entry.contents()[0] = 0;
            assertThat(entry.contents()).hasSize(kept).containsOnly(9);
        }
    }

    @Test
    void theFailAndSlabLogsNeedNoDebugging() {
        Umem umem = umem(builder("").logging("fail,slab,transaction=0,contents=junk"));
        umem.free(umem.alloc(64), 64);
        assertThat(umem.alloc(1L << 60)).isZero();
        umem.reap();

        assertThat(umem.inspector().log(Log.FAIL))
                .extracting(LogEntry::operation, LogEntry::address, LogEntry::size)
                .containsExactly(tuple("fail", 0L, 1L << 60));
        assertThat(umem.inspector().log(Log.SLAB))
                .extracting(LogEntry::operation, LogEntry::cache)
                .containsExactly(tuple("slab_create", "umem_alloc_64"), tuple("slab_destroy", "umem_alloc_64"));
        assertThat(umem.inspector().log(Log.TRANSACTION)).isEmpty();
    }
}
