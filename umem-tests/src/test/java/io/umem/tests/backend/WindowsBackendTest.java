package io.umem.tests.backend;

import static io.umem.tests.backend.SystemBackendTest.open;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.management.OperatingSystemMXBean;
import io.umem.Umem;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.management.ManagementFactory;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Windows itself says of our pages. */
@EnabledOnOs(OS.WINDOWS)
class WindowsBackendTest {
    private static final long MIB = 1 << 20;

    private enum Page {
        FREE,
        RESERVED,
        INACCESSIBLE,
        WRITABLE
    }

    @SuppressWarnings("restricted")
    private static Page pageAt(long address) throws Throwable {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = arena.allocate(48, 8); // a MEMORY_BASIC_INFORMATION
            long filled = (long) Linker.nativeLinker()
                    .downcallHandle(
                            SymbolLookup.libraryLookup("kernel32", arena).findOrThrow("VirtualQuery"),
                            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, ADDRESS, JAVA_LONG))
                    .invokeExact(address, info, info.byteSize());
            assertThat(filled).isEqualTo(info.byteSize());
            int state = info.get(JAVA_INT, 32);
            if (state != 0x1000) {
                return state == 0x2000 ? Page.RESERVED : Page.FREE;
            }
            int protection = info.get(JAVA_INT, 36);
            assertThat(protection).isIn(0x1, 0x4);
            return protection == 0x4 ? Page.WRITABLE : Page.INACCESSIBLE;
        }
    }

    private static Umem build(String options) {
        return Umem.builder().ignoreEnvironment().options(options).build();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void aSpanIsCommittedPurgedProtectedAndReleased(String name) throws Throwable {
        try (Backend backend = open(name)) {
            MemorySegment span = backend.acquire(MIB).fill((byte) 1);
            MemorySegment page = span.asSlice(0, backend.pageSize());
            assertThat(pageAt(page.address())).isEqualTo(Page.WRITABLE);

            assertThat(backend.purge(page)).isTrue();
            assertThat(pageAt(page.address())).isEqualTo(Page.RESERVED);
            assertThat(backend.reuse(span)).isTrue();
            assertThat(span.get(JAVA_BYTE, 0)).isZero();
            assertThat(span.get(JAVA_BYTE, page.byteSize())).isOne();

            assertThat(backend.protect(page, false)).isTrue();
            assertThat(pageAt(page.address())).isEqualTo(Page.INACCESSIBLE);
            assertThat(backend.protect(page, true)).isTrue();
            assertThat(pageAt(page.address())).isEqualTo(Page.WRITABLE);

            backend.release(span);
            assertThat(pageAt(page.address())).isEqualTo(name.equals("sbrk") ? Page.RESERVED : Page.FREE);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void reapingReturnsTheCommitChargeAndThePagesServeAgain(String name) throws Throwable {
        long size = 256 << 10;
        try (Umem umem = build("backend=" + name)) {
            assertThat(umem.stats().backend()).isEqualTo(name);
            long[] blocks = LongStream.range(0, 64).map(_ -> umem.alloc(size)).toArray();
            for (int i = 0; i < blocks.length; i += 2) {
                umem.segment(blocks[i], size).fill((byte) 1);
                umem.free(blocks[i], size);
            }

            umem.reap();

            for (int i = 0; i < blocks.length; i += 2) {
                assertThat(pageAt(blocks[i])).isIn(Page.RESERVED, Page.FREE);
            }
            for (int i = 0; i < blocks.length; i += 2) {
                blocks[i] = umem.zalloc(size);
                assertThat(umem.segment(blocks[i], size).toArray(JAVA_LONG)).containsOnly(0);
            }
            LongStream.of(blocks).forEach(block -> umem.free(block, size));
        }
    }

    @Test
    void aPreferredPageSizeAlignsTheHeap() {
        try (Umem umem = build("sbrk_pagesize=64m")) {
            long address = umem.alloc(64 * MIB);
            assertThat(address).isNotZero();
            assertThat(address % (64 * MIB)).isZero();
            umem.free(address, 64 * MIB);
        }
    }

    @Test
    void theDefaultLimitIsTheMachinesMemory() {
        try (Umem umem = build("")) {
            long total = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class)
                    .getTotalMemorySize();
            // The size of a virtual machine's memory can change between our reading and this one.
            assertThat(umem.stats().maxMemory()).isCloseTo(total, withinPercentage(1));
        }
    }
}
