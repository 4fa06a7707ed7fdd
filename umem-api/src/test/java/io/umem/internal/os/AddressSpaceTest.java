package io.umem.internal.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.anyBoolean;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AddressSpaceTest {
    private static final long MIB = 1 << 20;

    private final VirtualMemory memory = mock();
    private AddressSpace space;

    @BeforeEach
    void aSmallAddressSpace() {
        when(memory.pageSize()).thenReturn(0x1000L);
        when(memory.addressSpaceSize()).thenReturn(1L << 39);
        when(memory.addressSpaceLeft()).thenReturn(Long.MAX_VALUE);
        space = new AddressSpace(memory);
    }

    @Test
    void aThousandSharesLeaveHalfOfTheSpace() {
        long taken = 0;
        for (int allocator = 0; allocator < 1000; allocator++) {
            long share = space.share();
            assertThat(share).isGreaterThanOrEqualTo(64 * MIB);
            space.count(share);
            taken += share;
        }
        assertThat(taken).isLessThan(1L << 38);
    }

    @Test
    void underALimitTheJvmKeepsItsRoom() {
        when(memory.addressSpaceLeft()).thenReturn(4096 * MIB);
        assertThat(space.admits(3840 * MIB)).isTrue();
        assertThat(space.admits(3841 * MIB)).isFalse();

        when(memory.addressSpaceLeft()).thenReturn(100 * MIB);
        assertThat(space.admits(75 * MIB)).isTrue();
        assertThat(space.share()).isLessThan(25 * MIB);

        space.count(75 * MIB);
        when(memory.addressSpaceLeft()).thenReturn(25 * MIB);
        assertThat(space.share()).isZero();
        assertThat(space.map(MIB, 0x1000, false)).isEqualTo(VirtualMemory.REFUSED);
        verify(memory, never()).map(anyLong(), anyLong(), anyBoolean());
    }
}
