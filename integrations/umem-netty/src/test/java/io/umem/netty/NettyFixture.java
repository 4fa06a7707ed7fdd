package io.umem.netty;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import org.junit.jupiter.api.AfterEach;

/** An allocator with redzones, which every test must leave undamaged and empty. */
abstract class NettyFixture {
    static final int LIMIT = 128 << 20;

    final Umem umem =
            Umem.builder().ignoreEnvironment().debug("guards").maxMemory(LIMIT).build();
    final UmemByteBufAllocator allocator = new UmemByteBufAllocator(umem);

    @AfterEach
    final void nothingIsLeftOrDamaged() {
        try (umem) {
            assertThat(allocator.metric().usedDirectMemory()).isZero();
            assertThat(allocator.metric().usedHeapMemory()).isZero();
            assertThat(umem.stats().usedBytes()).isZero();
            assertThat(umem.inspector().verify()).isEmpty();
            assertThat(umem.inspector().recentErrors()).isEmpty();
        }
    }
}
