package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.VirtualMemory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs on a pretended {@code sbrk}, so that another mover can be placed exactly. */
class ProcessBreakTest {
    private static final long ALIGNMENT = 0x4000;
    private static final long CEILING = 0x100000;

    private final VirtualMemory memory = mock();
    private ProcessBreak ours;
    private long position = 0x10000;
    private long intrusion;

    @BeforeEach
    void pretend() {
        when(memory.addressSpaceLeft()).thenReturn(Long.MAX_VALUE);
        when(memory.sbrk(anyLong())).thenAnswer(call -> {
            long increment = call.getArgument(0);
            if (increment > 0) {
                position += intrusion;
                intrusion = 0;
            }
            if (position + increment > CEILING) {
                return REFUSED;
            }
            position += increment;
            return position - increment;
        });
        ours = new ProcessBreak(new AddressSpace(memory));
    }

    @Test
    void padsAnUnalignedBreak() {
        position += 24;

        assertThat(ours.raise(0x8000, ALIGNMENT)).isEqualTo(0x14000);
        assertThat(position).isEqualTo(0x1c000);
    }

    @Test
    void toleratesAMoveBetweenLookingAndRaising() {
        intrusion = 24;

        assertThat(ours.raise(0x8000, ALIGNMENT)).isEqualTo(0x14000);
        assertThat(position).isBetween(0x1c000L, 0x1c000 + ALIGNMENT);
    }

    @Test
    void lowersOnlyWhileItIsOnTop() {
        long start = ours.raise(0x8000, ALIGNMENT);
        position += 24;
        assertThat(ours.lower(start, start + 0x8000)).isFalse();
        assertThat(position).isEqualTo(start + 0x8000 + 24);

        position -= 24;
        assertThat(ours.lower(start, start + 0x8000)).isTrue();
        assertThat(position).isEqualTo(start);
    }

    @Test
    void aRefusalMovesNothing() {
        assertThat(ours.raise(CEILING, ALIGNMENT)).isEqualTo(REFUSED);
        assertThat(position).isEqualTo(0x10000);
    }
}
