package io.umem.tests.backend;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.Umem;
import io.umem.internal.os.Platform;
import io.umem.tests.support.LogCapture;
import io.umem.tests.support.Proc;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a whole allocator does to the process's mappings. */
@EnabledOnOs(OS.LINUX)
class HeapMappingTest {
    private static final long MIB = 1 << 20;

    private static Umem build(String options) {
        return Umem.builder()
                .ignoreEnvironment()
                .options("reap_interval=0,jmx=off," + options)
                .build();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void heapPagesAreNeverExecutable(String backend) {
        try (Umem umem = build("backend=" + backend)) {
            assertThat(umem.stats().backend()).isEqualTo(backend);
            for (long size : new long[] {8, 5000, MIB, 100 * MIB}) {
                long address = umem.alloc(size);
                assertThat(Proc.mappingAt(address).orElseThrow().permissions()).isEqualTo("rw-p");
                umem.free(address, size);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void thousandsOfPurgesAddNoMapping(String backend) {
        long size = 64 << 10;
        try (Umem umem = build("backend=" + backend)) {
            long[] blocks = LongStream.range(0, 4000).map(_ -> umem.alloc(size)).toArray();
            for (int i = 0; i < blocks.length; i++) {
                umem.segment(blocks[i], size).set(JAVA_LONG, 0, i);
            }
            long committed = umem.stats().committedBytes();
            long before = mappingsThatHold(blocks);

            for (int i = 0; i < blocks.length; i += 2) {
                umem.free(blocks[i], size);
            }
            umem.reap();

            assertThat(umem.stats().committedBytes()).isLessThan(committed * 6 / 10);
            assertThat(mappingsThatHold(blocks)).isLessThanOrEqualTo(before);
            for (int i = 1; i < blocks.length; i += 2) {
                assertThat(umem.segment(blocks[i], size).get(JAVA_LONG, 0)).isEqualTo(i);
                umem.free(blocks[i], size);
            }
        }
    }

    private static long mappingsThatHold(long[] addresses) {
        return Proc.maps().stream()
                .filter(mapping -> LongStream.of(addresses).anyMatch(mapping::contains))
                .count();
    }

    @Test
    void hundredsOfOpenAllocatorsLeaveMostOfTheAddressSpace() {
        long before = Proc.virtualSize();
        List<Umem> open = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            open.add(build("max_memory=1t"));
            useOnce(open.getLast());
        }
        assertThat(Proc.virtualSize() - before).isLessThan(Platform.memory().addressSpaceSize() / 2);

        open.forEach(Umem::close);
        assertThat(Proc.virtualSize() - before).isLessThan(1024 * MIB);
    }

    @Test
    void thousandsOfClosedAllocatorsLeaveNoMapping() {
        long before = Proc.virtualSize();
        int mappings = Proc.maps().size();
        for (int i = 0; i < 2000; i++) {
            try (Umem umem = build(i % 2 == 0 ? "backend=sbrk" : "backend=mmap")) {
                useOnce(umem);
            }
        }
        assertThat(Proc.virtualSize() - before).isLessThan(200 * MIB);
        assertThat(Proc.maps()).hasSizeLessThan(mappings + 100);
    }

    private static void useOnce(Umem umem) {
        long address = umem.alloc(64);
        assertThat(address).isNotZero();
        umem.free(address, 64);
    }

    @Test
    void addressesMayFarOutnumberTheLimit() {
        try (Umem umem = build("max_memory=256m")) {
            // Each large block is too big for the hole of the one before, which a small one pins.
            List<Long> pins = new ArrayList<>();
            for (long size = 100 * MIB; size < 130 * MIB; size += MIB) {
                long large = umem.alloc(size);
                assertThat(large).isNotZero();
                pins.add(umem.alloc(2 * MIB));
                umem.free(large, size);
                umem.reap();
            }
            assertThat(pins).doesNotContain(Umem.NULL).doesNotHaveDuplicates();
            pins.forEach(pin -> umem.free(pin, 2 * MIB));
        }
    }

    @Test
    void theLargestValuesThatParseAreServed() {
        String most = "=" + Long.MAX_VALUE;
        try (Umem umem = build("concurrency=1024,max_contention=2147483647,reap_interval=1000000000,sbrk_minalloc=1t,"
                + "max_memory" + most + ",perthread_cache" + most)) {
            useOnce(umem);
            umem.reap();
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @Test
    void minallocSetsTheStepAndCommitsNothing() {
        try (Umem umem = build("sbrk_minalloc=32m,max_memory=4m")) {
            long address = umem.alloc(64);

            assertThat(umem.stats().reservedBytes()).isEqualTo(32 * MIB);
            assertThat(umem.stats().committedBytes()).isLessThan(MIB);
            umem.free(address, 64);
        }
    }

    @Test
    void aPageSizeAboveTheLimitIsIgnored() {
        try (LogCapture log = LogCapture.start();
                Umem umem = build("sbrk_pagesize=1g,max_memory=8m")) {
            useOnce(umem);
            assertThat(log.warnings()).singleElement().asString().contains("sbrk_pagesize", "max_memory");
        }
    }

    @Test
    void hugePagesAreAskedForAndCounted() {
        assumeTrue(Platform.memory().hugePageSize() == 2 * MIB, "this kernel has no huge pages of 2 MiB");
        try (Umem umem = build("sbrk_pagesize=2m,sbrk_minalloc=32m,max_memory=8m")) {
            long address = umem.alloc(64);

            assertThat(Proc.flagsAt(address)).contains("hg");
            assertThat(Proc.mappingAt(address + 30 * MIB).orElseThrow().permissions())
                    .isEqualTo("rw-p");
            assertThat(umem.stats().committedBytes()).isEqualTo(2 * MIB);
            umem.free(address, 64);
        }
    }
}
