package io.umem.netty;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.AbstractByteBufTest;
import io.netty.buffer.ByteBuf;
import io.netty.util.Version;
import io.umem.Umem;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The suite to which Netty holds its own buffers, run on our direct ones. */
@Tag("netty-4.1")
class NettysOwnTest extends AbstractByteBufTest {
    private static final Umem UMEM =
            Umem.builder().ignoreEnvironment().debug("lite").build();
    private static final UmemByteBufAllocator ALLOCATOR = new UmemByteBufAllocator(UMEM);

    @Override
    protected ByteBuf newBuffer(int capacity, int maxCapacity) {
        return ALLOCATOR.directBuffer(capacity, maxCapacity);
    }

    @AfterAll
    static void nothingIsDamaged() {
        try (UMEM) {
            assertThat(UMEM.inspector().verify()).isEmpty();
        }
    }

    @Test
    void theBuildRunsTheReleaseOfNettyThatItMeansTo() {
        String expected = System.getProperty("expected.netty", "4.2.");
        assertThat(ByteBuf.class.getResource("ByteBuf.class").getPath()).contains("netty-buffer-" + expected);
        assertThat(Version.class.getResource("Version.class").getPath()).contains("netty-common-" + expected);
    }
}
