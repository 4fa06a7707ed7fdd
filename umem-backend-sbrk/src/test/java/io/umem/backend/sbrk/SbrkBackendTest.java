package io.umem.backend.sbrk;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.mockito.AdditionalMatchers.gt;
import static org.mockito.ArgumentMatchers.anyBoolean;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.clearInvocations;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;

import io.umem.internal.options.Configuration;
import io.umem.internal.options.ListText;
import io.umem.internal.options.OptionList;
import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.Platform;
import io.umem.internal.os.VirtualMemory;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Runs on the real system calls, some of which are made to refuse. */
@EnabledOnOs(OS.LINUX)
class SbrkBackendTest {
    private static final long MIB = 1 << 20;
    private static final long GIB = 1 << 30;

    private final VirtualMemory memory = spy(Platform.memory());
    private final AddressSpace space = new AddressSpace(memory);

    private Backend open(String items) {
        ListText source = new ListText(OptionList.OPTIONS, "test", items);
        return SbrkProvider.open(Configuration.merge("", List.of(source), Assertions::fail), space);
    }

    @Test
    void holesCoalesceAndAreReusedLowestFirst() {
        Backend backend = open("");
        List<MemorySegment> spans =
                List.of(backend.acquire(MIB), backend.acquire(MIB), backend.acquire(MIB), backend.acquire(MIB));
        long base = spans.getFirst().address();
        assertThat(spans).extracting(span -> span.address() - base).containsExactly(0L, MIB, 2 * MIB, 3 * MIB);

        List.of(2, 0, 1).forEach(index -> backend.release(spans.get(index)));
        verify(memory, never()).decommit(anyLong(), anyLong());
        MemorySegment merged = backend.acquire(3 * MIB);
        assertThat(merged.address()).isEqualTo(base);

        backend.release(merged);
        backend.release(spans.getLast());
        verify(memory).decommit(base, 4 * MIB);
        assertThat(backend.acquire(5 * MIB).address()).isEqualTo(base);
    }

    @Test
    void aHeapThatOutgrowsItsRangeGoesOnInAnother() {
        Backend backend = open("max_memory=1m");
        MemorySegment first = backend.acquire(GIB - MIB);

        MemorySegment second = backend.acquire(2 * MIB);
        second.fill((byte) 1);
        assertThat(second.asOverlappingSlice(first)).isEmpty();
        assertThat(backend.acquire(MIB).address()).isEqualTo(first.address() + first.byteSize());

        backend.release(second);
        verify(memory).unmap(second.address(), GIB + Platform.pageSize());
    }

    @Test
    void aRefusedReservationIsTriedSmaller() {
        doReturn(VirtualMemory.REFUSED).when(memory).map(gt(8 * MIB), anyLong(), anyBoolean());
        Backend backend = open("");

        assertThat(backend.acquire(9 * MIB)).isNull();
        assertThat(backend.acquire(MIB)).isNotNull();
    }

    @Test
    void aRefusedCommitIsExhaustionAndLosesNothing() {
        Backend backend = open("");
        MemorySegment first = backend.acquire(MIB);
        doReturn(false).doCallRealMethod().when(memory).protect(anyLong(), anyLong(), eq(true));

        assertThat(backend.acquire(MIB)).isNull();
        assertThat(backend.acquire(MIB).address()).isEqualTo(first.address() + MIB);
    }

    @Test
    void lockedPagesAreZeroedByHand() {
        doReturn(false).when(memory).purge(anyLong(), anyLong());
        doReturn(false).when(memory).decommit(anyLong(), anyLong());
        Backend backend = open("");
        MemorySegment span = backend.acquire(MIB).fill((byte) 1);

        assertThat(backend.purge(span)).isFalse();
        backend.release(span);

        assertThat(backend.acquire(MIB).address()).isEqualTo(span.address());
        assertThat(span.get(JAVA_BYTE, MIB - 1)).isZero();
    }

    @Test
    void pagesThatStayInaccessibleAreNotReused() {
        Backend backend = open("");
        MemorySegment span = backend.acquire(MIB);
        assertThat(backend.protect(span, false)).isTrue();
        doReturn(false).when(memory).protect(span.address(), MIB, true);

        backend.release(span);

        assertThat(backend.acquire(MIB).asOverlappingSlice(span)).isEmpty();
    }

    @Test
    void minallocIsTheStepUnlessThatIsRefused() {
        Backend backend = open("sbrk_minalloc=8m");
        assertThat(backend.acquire(1).byteSize()).isEqualTo(8 * MIB);
        assertThat(backend.acquire(9 * MIB).byteSize()).isEqualTo(9 * MIB);

        doReturn(false).when(memory).protect(anyLong(), gt(MIB), eq(true));
        assertThat(backend.acquire(MIB).byteSize()).isEqualTo(MIB);
    }

    @Test
    void hugePagesAreAlignedAdvisedAndCountedInFull() {
        doReturn(2 * MIB).when(memory).hugePageSize();
        Backend backend = open("sbrk_pagesize=2m");

        MemorySegment span = backend.acquire(1);

        assertThat(span.byteSize()).isEqualTo(2 * MIB);
        assertThat(span.address() % (2 * MIB)).isZero();
        verify(memory).adviseHugePages(span.address(), 2 * MIB, true);
        assertThat(backend.commitsOnTouch()).isFalse();
        assertThat(backend.purge(span)).isFalse();
        assertThat(backend.hugePageSize()).isZero();
        assertThat(backend.adviseHugePages(span, false)).isFalse();
    }

    @Test
    void whatAlignmentSkipsIsAHole() {
        doReturn(2 * MIB).when(memory).hugePageSize();
        Backend backend = open("");
        MemorySegment first = backend.acquire(2 * MIB);
        MemorySegment small = backend.acquire(MIB);
        MemorySegment aligned = backend.acquire(4 * MIB);
        assertThat(first.address() % (2 * MIB)).isZero();
        assertThat(aligned.address()).isEqualTo(first.address() + 4 * MIB);

        MemorySegment filler = backend.acquire(MIB);
        assertThat(filler.address()).isEqualTo(small.address() + MIB);
        List.of(first, small, filler, aligned).forEach(backend::release);
        verify(memory).decommit(first.address(), 8 * MIB);
    }

    @Test
    void aHoleThatCannotBeCommittedAgainIsExhaustionAndLosesNothing() {
        Backend backend = open("");
        MemorySegment first = backend.acquire(MIB);
        backend.acquire(MIB);
        backend.release(first);
        doReturn(false).doCallRealMethod().when(memory).reuse(anyLong(), anyLong());
        doReturn(false).when(memory).protect(anyLong(), anyLong(), eq(true));

        assertThat(backend.acquire(MIB)).isNull();
        assertThat(backend.acquire(MIB).address()).isEqualTo(first.address());
    }

    @Test
    void aSlowPurgeHoldsUpNoOtherThread() {
        Backend backend = open("");
        MemorySegment purged = backend.acquire(MIB);
        MemorySegment released = backend.acquire(MIB);
        doAnswer(call -> {
                    Supplier<MemorySegment> other = () -> backend.acquire(MIB);
                    assertThat(CompletableFuture.supplyAsync(other, task -> new Thread(task).start())
                                    .get(1, TimeUnit.MINUTES))
                            .isNotNull();
                    return call.callRealMethod();
                })
                .when(memory)
                .purge(anyLong(), anyLong());

        backend.purge(purged);
        backend.release(released);

        verify(memory, times(2)).purge(anyLong(), anyLong());
    }

    @Test
    void aRangeIsNotUsedAgainAfterAnErrorWhileItWasUnmapped() {
        Backend backend = open("max_memory=1m");
        backend.acquire(GIB - MIB);
        MemorySegment second = backend.acquire(2 * MIB);
        doThrow(new StackOverflowError()).when(memory).unmap(eq(second.address()), anyLong());

        assertThatExceptionOfType(StackOverflowError.class).isThrownBy(() -> backend.release(second));

        assertThat(backend.acquire(2 * MIB).asOverlappingSlice(second)).isEmpty();
    }

    @Test
    void aPreferredPageThatIsNotHugeOnlyAligns() {
        doReturn(2 * MIB).when(memory).hugePageSize();
        Backend backend = open("sbrk_pagesize=1m");

        MemorySegment span = backend.acquire(1);

        assertThat(span.address() % MIB).isZero();
        verify(memory).adviseHugePages(span.address(), MIB, false);
        assertThat(backend.commitsOnTouch()).isTrue();
    }

    @Test
    void closingWaitsForTheLastSpan() {
        Backend backend = open("max_memory=1m");
        MemorySegment span = backend.acquire(MIB);
        clearInvocations(memory);

        backend.close();
        verify(memory, never()).unmap(anyLong(), anyLong());
        assertThatIllegalStateException().isThrownBy(() -> backend.acquire(MIB));

        backend.release(span);
        backend.close();
        verify(memory).unmap(span.address(), GIB + Platform.pageSize());
    }
}
