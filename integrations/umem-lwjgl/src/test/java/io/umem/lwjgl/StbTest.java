package io.umem.lwjgl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.lwjgl.stb.STBImage.stbi_image_free;
import static org.lwjgl.stb.STBImage.stbi_load;
import static org.lwjgl.stb.STBImageWrite.stbi_write_png;
import static org.lwjgl.system.MemoryUtil.memAddress;
import static org.lwjgl.system.MemoryUtil.memAlloc;
import static org.lwjgl.system.MemoryUtil.memFree;

import io.umem.Inspector;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemStats;
import io.umem.malloc.Malloc;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a real binding. Nothing here names our allocator: the POM sets LWJGL's property, and turns guards on. */
class StbTest {
    private static final int SIDE = 256;

    private final Inspector inspector = Umem.global().inspector();

    @Test
    void stbEncodesAndDecodesAnImageInUmemsMemory(@TempDir Path directory) {
        String file = directory.resolve("noise.png").toString();
        Inspector.Mark start = inspector.mark();
        ByteBuffer pixels = memAlloc(SIDE * SIDE * 3);
        Random random = new Random(1);
        for (int i = 0; i < pixels.capacity(); i++) {
            pixels.put(i, (byte) random.nextInt(16));
        }

        long before = allocations();
        assertThat(stbi_write_png(file, SIDE, SIDE, 3, pixels, 0)).isTrue();
        assertThat(allocations() - before).as("allocations by the compressor").isGreaterThan(1000);

        ByteBuffer decoded = stbi_load(file, new int[1], new int[1], new int[1], 0);
        assertThat(decoded).isEqualTo(pixels);
        assertThat(Malloc.global().usableSize(memAddress(decoded))).isGreaterThanOrEqualTo(pixels.capacity());

        stbi_image_free(decoded);
        memFree(pixels);
        assertThat(inspector.outstandingSince(start)).isEmpty();
        assertThat(inspector.verify()).isEmpty();
    }

    @Test
    void aSecondMemFreeThrows() {
        ByteBuffer buffer = memAlloc(100);
        memFree(buffer);
        assertThatExceptionOfType(UmemException.class)
                .isThrownBy(() -> memFree(buffer))
                .matches(e -> e.kind() == UmemException.Kind.DOUBLE_FREE);
    }

    private static long allocations() {
        return Umem.global().stats().caches().stream()
                .mapToLong(UmemStats.CacheStats::allocations)
                .sum();
    }
}
