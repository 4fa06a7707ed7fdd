package io.umem.tests.malloc;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.malloc.Errno;
import io.umem.malloc.Malloc;
import io.umem.malloc.MalloptCommand;
import io.umem.tests.support.Debugged;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What debugging finds comes through {@link Malloc} unchanged, and C's rules hold in every mode. The engine's own tests
 * commit each fault on each kind of block.
 */
class MallocUnderDebuggingTest extends Debugged {
    private Umem umem;
    private Malloc malloc;
    private String allocatedAt;
    private String freedAt;

    /** The kinds of block that the family has. */
    enum Order {
        SMALL(5),
        ORDINARY(100),
        LARGE(300_001),
        ALIGNED(100);

        final long size;

        Order(long size) {
            this.size = size;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aBadFreeNamesTheCallersLines(Order order) {
        start("audit");
        long block = alloc(order);

        assertNames(assertFault(Kind.BAD_BASE, () -> free(block + 4)), block + 4, allocatedAt);
        assertNames(assertFault(Kind.WRONG_CACHE, () -> umem.free(block, order.size)), block, allocatedAt);
        assertNames(assertFault(Kind.WRONG_CACHE, () -> Malloc.over(umem).free(block)), block, allocatedAt);
        assertThat(assertFault(Kind.BAD_ADDRESS, () -> free(16)).address()).isEqualTo(16);
        free(block);
        assertNames(assertFault(Kind.DOUBLE_FREE, () -> free(block)), block, allocatedAt, freedAt);
    }

    @ParameterizedTest
    @EnumSource
    void damageNamesTheCallersLines(Order order) {
        start("audit");
        long block = alloc(order);

        scribble(umem, block + order.size);
        assertNames(assertFault(Kind.REDZONE, () -> free(block)), block, allocatedAt);
        free(block);
        scribble(umem, block + order.size - 1);
        assertNames(assertFault(Kind.MODIFIED_AFTER_FREE, () -> alloc(order)), block, allocatedAt, freedAt);
    }

    /** A block of five bytes may go unsampled. */
    @ParameterizedTest
    @CsvSource({
        "audit,SMALL",
        "audit,ORDINARY",
        "audit,LARGE",
        "audit,ALIGNED",
        "sample=1,ORDINARY",
        "sample=1,LARGE",
        "sample=1,ALIGNED"
    })
    void aLeakIsListedAtItsSizeAndLine(String debug, Order order) {
        start(debug);
        long block = alloc(order);

        assertThat(umem.inspector().outstanding()).singleElement().satisfies(site -> {
            assertThat(site.bytes()).isEqualTo(order.size);
            assertThat(site.stack().getFirst().toString()).endsWith(allocatedAt);
        });
        free(block);
    }

    @ParameterizedTest
    @EnumSource
    void mtbfFailsEveryNthAllocation(Order order) {
        start("mtbf=3");
        long[] blocks = LongStream.range(0, 6).map(_ -> alloc(order)).toArray();
        assertThat(LongStream.of(blocks).map(Long::signum)).containsExactly(1L, 1L, 0L, 1L, 1L, 0L);
        assertThat(malloc.errno()).isEqualTo(Errno.EAGAIN);
        LongStream.of(blocks).forEach(malloc::free);
    }

    @ParameterizedTest
    @EnumSource
    void checknullMakesAFailureAnError(Order order) {
        start("checknull,mtbf=1");
        assertThat(assertFault(Kind.ALLOCATION_FAILED, () -> alloc(order))).hasMessageContaining(order.size + " bytes");
    }

    @ParameterizedTest
    @ValueSource(strings = {"guards", "guards,firewall=1", "quarantine=1m", "sample"})
    void overflowingSizesFailCleanly(String debug) {
        start(debug);
        long kept = malloc.malloc(200_000);
        for (long below : new long[] {0, 1, 7, 8, 15, 4095, 4096, 8191, 1L << 62}) {
            long size = Long.MAX_VALUE - below;
            assertThat(malloc.malloc(size)).isZero();
            assertThat(malloc.realloc(kept, size)).isZero();
        }
        assertThat(malloc.calloc(1L << 32, 1L << 32)).isZero();
        assertThat(malloc.errno()).isEqualTo(Errno.ENOMEM);
        malloc.free(kept);
    }

    @Test
    void reallocMovesTheRedzone() {
        start("guards");
        long block = malloc.malloc(90);
        assertThat(malloc.realloc(block, 100)).isEqualTo(block);
        assertThat(malloc.usableSize(block)).isEqualTo(100);
        assertThat(umem.segment(block, 100).toArray(JAVA_INT)).containsOnly(0xbaddcafe);
        assertThat(malloc.realloc(block, 80)).isEqualTo(block);
        scribble(umem, block + 80);
        assertFault(Kind.REDZONE, () -> malloc.realloc(block, 5000));
        malloc.free(block);
        assertFault(Kind.DOUBLE_FREE, () -> malloc.realloc(block, 8));
        assertFault(Kind.DOUBLE_FREE, () -> malloc.usableSize(block));
    }

    @ParameterizedTest
    @ValueSource(longs = {200_001, 160_000, 20_000, 900_000})
    void underTheFirewallAResizedBlockEndsWhereItsCallerThinks(long size) {
        start("audit,firewall=1");
        long block = malloc.realloc(malloc.malloc(200_000), size + 1);

        assertThat(malloc.usableSize(block)).isEqualTo(size + 1);
        scribble(umem, block + size + 1);
        assertFault(Kind.REDZONE, () -> malloc.free(block));
        malloc.free(block);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fail", "slab"})
    void aLogDoesNotMakeAReallocNeedRoomForACopy(String log) {
        assumeTrue(OS.LINUX.isCurrentOs());
        umem = umem(builder("").logging(log).maxMemory(16 << 20));
        malloc = Malloc.over(umem);
        long block = malloc.malloc(10 << 20);

        long grown = malloc.realloc(block, 12 << 20);

        assertThat(grown).isNotZero();
        malloc.free(grown);
    }

    @Test
    void malloptKeepsItsMeaning() {
        start("guards");
        assertThat(malloc.mallopt(MalloptCommand.M_MXFAST, 100)).isZero();
        assertThat(malloc.mallopt(MalloptCommand.M_KEEP, 0)).isZero();
        long ordinary = malloc.malloc(100);
        assertThat(malloc.mallinfo().usmblks()).isZero();
        long small = malloc.malloc(64);
        assertThat(malloc.mallinfo().usmblks()).isEqualTo(80);

        umem.segment(small, 64).fill((byte) 3);
        malloc.free(small);
        malloc.free(ordinary);
        assertThat(umem.segment(small, 64).toArray(JAVA_BYTE)).containsOnly(3);
        assertThat(malloc.malloc(-1)).isZero(); // lets the kept blocks go
    }

    @ParameterizedTest
    @ValueSource(strings = {"audit", "sample=1", "audit,sample,mtbf=1000"})
    void theStackOfAMovedBlockStartsAtTheCaller(String debug) {
        start(debug);
        long moved = malloc.realloc(malloc.calloc(1, 1), 1000);

        assertThat(umem.inspector().outstanding())
                .extracting(site -> site.stack().getFirst().getMethodName())
                .containsExactly("theStackOfAMovedBlockStartsAtTheCaller");
        malloc.free(moved);
    }

    @Test
    void quarantinedBlocksAreNotInUse() {
        start("guards,quarantine=1m");
        for (long size : new long[] {10, 100, 200_000}) {
            malloc.free(malloc.malloc(size));
        }

        assertThat(malloc.mallinfo().usmblks()).isZero();
        assertThat(malloc.mallinfo().uordblks()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"mtbf=2,firewall=1", "mtbf=2,firewall=1,sample=1"})
    void aReallocThatMovesALargeBlockFailsWhenItIsItsTurn(String debug) {
        start(debug);
        long block = malloc.malloc(200_000);

        assertThat(malloc.realloc(block, 210_000)).isEqualTo(Umem.NULL);
        malloc.free(block);
    }

    @Test
    void aReallocThatFitsOnlyWithNoRoomToSpareIsNoFailure() {
        umem = umem(builder("firewall=1,checknull").maxMemory(64 << 20));
        malloc = Malloc.over(umem);
        long other = malloc.malloc(20 << 20);

        long grown = malloc.realloc(malloc.malloc(20 << 20), 21 << 20);

        assertThat(malloc.usableSize(grown)).isEqualTo(21 << 20);
        malloc.free(grown);
        malloc.free(other);
    }

    @Test
    void everyUsableByteOfAQuarantinedBlockIsWatched() {
        start("quarantine=1m");
        long block = malloc.malloc(100);
        long last = block + malloc.usableSize(block) - 1;
        malloc.free(block);
        scribble(umem, last);

        assertFault(Kind.MODIFIED_AFTER_FREE, umem::reap);
    }

    @Test
    void aKeptBlockThatWasOverrunIsReportedAndStillFreed() {
        start("guards");
        assertThat(malloc.mallopt(MalloptCommand.M_KEEP, 1)).isZero();
        long block = malloc.malloc(100);
        scribble(umem, block + 100);
        malloc.free(block);

        assertFault(Kind.REDZONE, () -> malloc.malloc(5));
        assertThat(umem.stats().usedBytes()).isZero();
    }

    private void start(String debug) {
        umem = umem(debug);
        malloc = Malloc.over(umem);
    }

    private long alloc(Order order) {
        allocatedAt = nextLine();
        return order == Order.ALIGNED ? malloc.memalign(512, order.size) : malloc.malloc(order.size);
    }

    private void free(long block) {
        freedAt = nextLine();
        malloc.free(block);
    }
}
