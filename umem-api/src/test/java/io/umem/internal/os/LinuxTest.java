package io.umem.internal.os;

import static io.umem.internal.os.Posix.FAILED;
import static io.umem.internal.os.VirtualMemory.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.mockito.AdditionalMatchers.gt;
import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.clearInvocations;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.inOrder;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;

import io.umem.internal.NativeMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.mockito.InOrder;

/** Runs on the real system calls, some of which are made to refuse. */
@EnabledOnOs(OS.LINUX)
class LinuxTest {
    private static final int MADV_DONTNEED = 4;
    private static final int MADV_COLD = 20;

    private final Linux linux = spy(new Linux());
    private final long page = linux.pageSize();
    private final long size = 8 * page;
    private final long from = linux.map(size, page, true);
    private final long to = linux.map(size, page, true);

    @BeforeEach
    void mark() {
        NativeMemory.view(from, size).fill((byte) 1);
        NativeMemory.view(to, size).fill((byte) 2);
    }

    @AfterEach
    void unmap() {
        linux.unmap(from, size);
        linux.unmap(to, size);
    }

    @Test
    void rangesThatArePurgedTogetherReadAsZeroAndNoOthersDo() {
        long[] ranges = {from + page, 2 * page, from + 5 * page, page, from, page};
        boolean purged = linux.purgeTogether(ranges, 2);
        assertThat(LongStream.range(0, 8).mapToInt(i -> NativeMemory.getByte(from + i * page)))
                .isEqualTo(purged ? List.of(1, 0, 0, 1, 1, 0, 1, 1) : Collections.nCopies(8, 1));
        assumeTrue(purged, "this kernel purges one range at a time");
    }

    @Test
    void aHugePageIsSplitOnceBeforePartOfItIsPurged() {
        long huge = linux.hugePageSize();
        assumeTrue(huge > 0, "this kernel has no huge pages");
        long start = linux.map(4 * huge, huge, true);
        for (int round = 0; round < 2; round++) {
            assertThat(linux.adviseHugePages(start, 4 * huge, true)).isTrue();
            clearInvocations(linux);

            linux.purge(start + page, huge);
            linux.purge(start + huge + 2 * page, page);
            linux.purge(start + 2 * huge, huge);

            InOrder order = inOrder(linux);
            order.verify(linux).madvise(start + page, page, MADV_COLD);
            order.verify(linux).madvise(start + huge, page, MADV_COLD);
            order.verify(linux).madvise(start + page, huge, MADV_DONTNEED);
            verify(linux, times(2)).madvise(anyLong(), anyLong(), eq(MADV_COLD));
        }
        linux.unmap(start, 4 * huge);
    }

    @Test
    void aPurgeThatStopsHalfWayIsARefusal() {
        assertThat(linux.purgeTogether(new long[] {from, page, from + page + 1, page}, 2))
                .isFalse();
    }

    @Test
    void aThreadThatHasSinceGotAFilterOfSystemCallsPurgesNothingTogether() throws Exception {
        assumeTrue(linux.purgeTogether(new long[] {to, page}, 1));
        FutureTask<Boolean> filtered = new FutureTask<>(() -> {
            filterThisThread();
            return linux.purgeTogether(new long[] {from, page}, 1);
        });
        Thread.ofPlatform().start(filtered);
        assertThat(filtered.get()).isFalse();
        assertThat(NativeMemory.getByte(from)).isOne();
    }

    @Test
    void aFailureIsARefusal() {
        assertThat(linux.map(1L << 62, page, false)).isEqualTo(REFUSED);
        assertThat(linux.unmap(1, 1)).isFalse();
        assertThat(linux.protect(0, page, false)).isFalse();
        assertThat(linux.purge(1, 1)).isFalse();
    }

    @Test
    void theSizesAreTheKernels() {
        assertThat(page).isEqualTo(bytes("/proc/self/smaps", "KernelPageSize:"));
        assertThat(linux.physicalMemory()).isGreaterThanOrEqualTo(bytes("/proc/meminfo", "MemTotal:"));
        String huge = KernelFiles.read("/sys/kernel/mm/transparent_hugepage/hpage_pmd_size");
        assumeTrue(!huge.isEmpty(), "this kernel has no huge pages");
        assertThat(Linux.hugePageSize("[always] madvise never", page)).isEqualTo(KernelFiles.leadingNumber(huge, 0));
    }

    private static long bytes(String file, String label) {
        String text = KernelFiles.read(file);
        return KernelFiles.leadingNumber(text.substring(text.indexOf(label) + label.length()), 0) * 1024;
    }

    @Test
    void thereAreNoHugePagesWhereTheyAreTurnedOff() {
        assertThat(Linux.hugePageSize("always [madvise] never", 64 << 10)).isEqualTo(512 << 20);
        assertThat(Linux.hugePageSize("always madvise [never]", 4096)).isZero();
        assertThat(Linux.hugePageSize("", 4096)).isZero();
    }

    @Test
    void alignsByMappingMoreAndTrimming() {
        doReturn(true).when(linux).unmap(anyLong(), anyLong());
        doReturn(0x23 * page).when(linux).mmap(eq(0L), eq(11 * page), anyInt(), anyInt());

        assertThat(linux.map(8 * page, 4 * page, true)).isEqualTo(0x24 * page);
        verify(linux).unmap(0x23 * page, page);
        verify(linux).unmap(0x2c * page, 2 * page);
    }

    @Test
    void aRefusedMoveChangesNothing() {
        doReturn(FAILED).when(linux).mremap(anyLong(), anyLong(), anyInt(), anyLong());

        assertThat(linux.move(from, to, size)).isFalse();
        assertFilled(from, 1);
        assertFilled(to, 2);
    }

    @Test
    void lockedPagesAreNotMoved() {
        assumeTrue((int) Downcall.call(linux.libc.findOrThrow("mlock"), from, page, 0) == 0);

        assertThat(linux.move(from, to, size)).isFalse();
        assertFilled(from, 1);
    }

    @Test
    void aMoveThatIsRefusedHalfwayIsFinishedByCopying() {
        doReturn(FAILED).when(linux).mremap(anyLong(), gt(page), anyInt(), eq(0L));
        doReturn(FAILED).when(linux).mremap(eq(from + 3 * page), anyLong(), anyInt(), eq(0L));

        assertMoves();
    }

    @Test
    void aTargetThatTheKernelUnmappedInVainIsMappedAgain() {
        doAnswer(_ -> linux.unmap(to, size) ? FAILED : 0).when(linux).mremap(anyLong(), anyLong(), anyInt(), eq(to));

        assertMoves();
    }

    private void assertMoves() {
        String[] version = System.getProperty("os.version").split("\\D", 3);
        assumeTrue(Integer.parseInt(version[0]) * 1000 + Integer.parseInt(version[1]) >= 5_007, "needs Linux 5.7");
        assertThat(linux.move(from, to, size)).isTrue();
        assertFilled(from, 0);
        assertFilled(to, 1);
    }

    private void assertFilled(long address, int value) {
        for (long at = 0; at < size; at += page / 2) {
            assertThat(NativeMemory.getByte(address + at)).isEqualTo((byte) value);
        }
    }

    /** Gives the current thread, and no other, a seccomp filter of one instruction, which allows every call. */
    private void filterThisThread() {
        long returnAllow = 0x7fff_0000L << 32 | 0x06;
        int setNoNewPrivileges = 38;
        int setSeccomp = 22;
        int modeFilter = 2;
        MemorySegment prctl = linux.libc.findOrThrow("prctl");
        try (Arena arena = Arena.ofConfined()) {
            long code = arena.allocateFrom(ValueLayout.JAVA_LONG, returnAllow).address();
            long program = arena.allocateFrom(ValueLayout.JAVA_LONG, 1, code).address();
            assertThat((int) Downcall.call(prctl, setNoNewPrivileges, 1, 0, 0, 0, 0))
                    .isZero();
            assertThat((int) Downcall.call(prctl, setSeccomp, modeFilter, program, 0, 0, 0))
                    .isZero();
        }
    }
}
