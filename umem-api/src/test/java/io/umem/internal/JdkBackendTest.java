package io.umem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.Test;

class JdkBackendTest {
    private final Backend backend = new JdkBackend(4096);

    @Test
    void aSpanIsAlignedAndLivesUntilItIsReleased() {
        MemorySegment span = backend.acquire(5000);

        assertThat(span.byteSize()).isEqualTo(8192);
        assertThat(span.address() % Pages.SPAN_ALIGNMENT).isZero();
        backend.release(span);
        assertThat(span.scope().isAlive()).isFalse();
        assertThatIllegalArgumentException().isThrownBy(() -> backend.release(span));
    }

    @Test
    void whatTheJdkCannotServeIsRefused() {
        assertThat(backend.acquire(1L << 56)).isNull();
        assertThat(backend.acquire(Long.MAX_VALUE)).isNull();
    }
}
