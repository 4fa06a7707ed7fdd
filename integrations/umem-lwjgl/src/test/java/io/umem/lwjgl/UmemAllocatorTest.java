package io.umem.lwjgl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.lwjgl.system.JNI.invokePP;
import static org.lwjgl.system.JNI.invokePPP;
import static org.lwjgl.system.JNI.invokePV;
import static org.lwjgl.system.MemoryUtil.memByteBuffer;
import static org.lwjgl.system.MemoryUtil.memGetLong;
import static org.lwjgl.system.MemoryUtil.memPutLong;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.malloc.Malloc;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls each function from Java and, through LWJGL's JNI, from C. */
class UmemAllocatorTest {
    private final Umem umem = Umem.builder()
            .ignoreEnvironment()
            .debug("guards")
            .maxMemory(16 << 20)
            .build();
    private final UmemAllocator allocator = new UmemAllocator(Malloc.over(umem));

    @AfterEach
    void nothingIsLeft() {
        assertThat(umem.inspector().outstanding()).isEmpty();
        umem.close();
    }

    @Test
    void aBlockPassesBetweenCAndJava() {
        long block = invokePP(8L, allocator.getMalloc());
        memPutLong(block, 42);
        block = allocator.realloc(block, 1000);
        block = invokePPP(block, 500_000L, allocator.getRealloc());
        assertThat(memGetLong(block)).isEqualTo(42);
        assertThat(umem.stats().usedBytes()).isGreaterThanOrEqualTo(500_000);
        allocator.free(block);

        invokePV(allocator.malloc(100), allocator.getFree());
    }

    @Test
    void callocZeroes() {
        for (long block : new long[] {allocator.calloc(10, 30), invokePPP(10L, 30L, allocator.getCalloc())}) {
            assertThat(memByteBuffer(block, 300)).isEqualTo(ByteBuffer.allocate(300));
            allocator.free(block);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 4, 8, 16, 64, 4096, 1 << 20})
    void everyPowerOfTwoIsAnAlignment(long alignment) {
        for (long size : new long[] {0, 1, 3 * alignment}) {
            long fromJava = allocator.aligned_alloc(alignment, size);
            long fromC = invokePPP(alignment, size, allocator.getAlignedAlloc());
            assertThat(new long[] {fromJava, fromC}).doesNotContain(0).doesNotHaveDuplicates();
            assertThat((fromJava | fromC) % alignment).isZero();
            allocator.aligned_free(fromC);
            invokePV(fromJava, allocator.getAlignedFree());
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 3, 24, -8, Long.MIN_VALUE})
    void aBadAlignmentFails(long alignment) {
        assertThat(allocator.aligned_alloc(alignment, 48)).isZero();
        assertThat(invokePPP(alignment, 48L, allocator.getAlignedAlloc())).isZero();
    }

    @Test
    void theLimitHoldsForBoth() {
        assertThat(allocator.malloc(32 << 20)).isZero();
        assertThat(invokePP(32L << 20, allocator.getMalloc())).isZero();
    }

    @Test
    void anExceptionReachesJavaButNotC() {
        long block = allocator.malloc(100);
        allocator.free(block);
        assertThatExceptionOfType(UmemException.class).isThrownBy(() -> allocator.free(block));
        invokePV(block, allocator.getFree());
        assertThat(umem.inspector().recentErrors()).hasSize(2);

        umem.close();
        assertThat(invokePPP(16L, 16L, allocator.getAlignedAlloc())).isZero();
    }
}
