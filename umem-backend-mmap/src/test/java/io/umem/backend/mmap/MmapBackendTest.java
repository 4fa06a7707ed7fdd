package io.umem.backend.mmap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.VirtualMemory;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs on a pretended system with 64 KiB pages, which refuses whatever it was not told to allow. */
class MmapBackendTest {
    private static final long PAGE = 64 << 10;
    private static final long FIRST = 1L << 32;
    private static final long SECOND = 1L << 33;

    private final VirtualMemory memory = mock();
    private Backend backend;

    @BeforeEach
    void pretend() {
        when(memory.pageSize()).thenReturn(PAGE);
        when(memory.addressSpaceLeft()).thenReturn(Long.MAX_VALUE);
        when(memory.map(PAGE, PAGE, true)).thenReturn(FIRST).thenReturn(SECOND);
        backend = new MmapBackend(new AddressSpace(memory));
    }

    @Test
    void mapsWholePagesAndTakesARefusalAsExhaustion() {
        assertThat(backend.acquire(PAGE + 1)).isNull();
        assertThat(backend.acquire(1).byteSize()).isEqualTo(PAGE);
    }

    @Test
    void pagesAreZeroOnlyWhereAPurgeZeroes() {
        assertThat(backend.freshPagesAreZero()).isFalse();
        when(memory.purgeZeroes()).thenReturn(true);
        assertThat(backend.freshPagesAreZero()).isTrue();
    }

    @Test
    void aSpanThatCannotBeUnmappedIsPurgedAndTriedAgain() {
        MemorySegment first = backend.acquire(PAGE);
        MemorySegment second = backend.acquire(PAGE);
        when(memory.unmap(FIRST, PAGE)).thenReturn(false).thenReturn(false).thenReturn(true);
        when(memory.unmap(SECOND, PAGE)).thenReturn(true);

        backend.release(first);
        verify(memory).purge(FIRST, PAGE);
        backend.release(second);
        verify(memory, times(2)).unmap(FIRST, PAGE);
        backend.close();
        backend.close();
        verify(memory, times(3)).unmap(FIRST, PAGE);
    }
}
