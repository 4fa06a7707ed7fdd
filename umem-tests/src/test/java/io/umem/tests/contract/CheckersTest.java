package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The checks that the other tests rest on can fail. */
class CheckersTest {
    private final Umem umem = Allocators.open("");

    @AfterEach
    void close() {
        umem.close();
    }

    @ParameterizedTest
    @ValueSource(longs = {8, 100, 10_000})
    void aBlockWithTwoOwnersIsNoticed(long size) {
        Stamped first = Stamped.alloc(umem, size);

        Stamped second = Stamped.of(umem, first.address(), size);

        assertThatThrownBy(first::check).isInstanceOf(AssertionError.class);
        second.free();
    }

    @Test
    void aWipedPageIsNoticed() {
        Stamped block = Stamped.alloc(umem, 64 * KIB);

        umem.segment(block.address() + 8 * KIB, 4 * KIB).fill((byte) 0);

        assertThatThrownBy(block::check).isInstanceOf(AssertionError.class);
        umem.free(block.address(), block.size());
    }

    @Test
    void aLeakIsNoticed() {
        Stamped leaked = Stamped.alloc(umem, 1);

        assertThatThrownBy(() -> closeEmpty(umem)).hasMessageContaining("used");
        leaked.free();
    }

    @Test
    void aMisalignedCallToTheBackendIsNoticed() {
        CheckedBackend backend = new CheckedBackend(Allocators.backend("mmap"), 64 * KIB);
        MemorySegment span = backend.acquire(128 * KIB);

        assertThatIllegalArgumentException().isThrownBy(() -> backend.purge(span.asSlice(4 * KIB, 64 * KIB)));
        backend.release(span);
        backend.close();

        assertThatThrownBy(backend::assertFinished).hasMessageContaining("not whole pages");
    }
}
