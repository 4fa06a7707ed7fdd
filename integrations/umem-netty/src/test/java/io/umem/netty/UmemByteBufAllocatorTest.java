package io.umem.netty;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import io.netty.util.IllegalReferenceCountException;
import io.netty.util.internal.PlatformDependent;
import io.umem.ObjectCache;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ReadOnlyBufferException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("netty-4.1")
class UmemByteBufAllocatorTest extends NettyFixture {
    @Test
    void nettyUsesUnsafeOnlyInTheRunThatAsksForIt() {
        assertThat(PlatformDependent.hasUnsafe()).isEqualTo("false".equals(System.getProperty("io.netty.noUnsafe")));
    }

    @Test
    void buffersAreDirectAndInUmemsMemory() {
        for (ByteBuf buffer : List.of(allocator.buffer(100), allocator.ioBuffer(100), allocator.directBuffer(100))) {
            buffer.setByte(99, 7);
            assertThat(buffer.isDirect()).isTrue();
            assertThat(umem.inspector().whatis(buffer.memoryAddress())).isPresent();
            assertThat(umem.segment(buffer.memoryAddress(), 100).get(JAVA_BYTE, 99))
                    .isEqualTo((byte) 7);
            assertThat(buffer.release()).isTrue();
        }
    }

    @Test
    void aBufferThatAReclaimCallbackReleasesWhileItGrowsIsFreedOnce() {
        ByteBuf buffer = allocator.directBuffer(1024);

        try (ObjectCache _ = umem.cache("evictor", 8).reclaim(buffer::release).build()) {
            assertThatThrownBy(() -> buffer.capacity(1 << 20)).isInstanceOf(IllegalReferenceCountException.class);
        }
    }

    @Test
    void aBufferThatAReclaimCallbackShrinksWhileItGrowsKeepsItsContents() {
        ByteBuf buffer = allocator.directBuffer(1024).writeInt(42);

        try (ObjectCache _ =
                umem.cache("shrinker", 8).reclaim(() -> buffer.capacity(4)).build()) {
            buffer.capacity(1 << 20);
        }

        assertThat(buffer.capacity()).isEqualTo(1 << 20);
        assertThat(buffer.readInt()).isEqualTo(42);
        buffer.release();
    }

    @Test
    void theMetricFollowsCapacityAndCountsOnlyThisAllocator() {
        ByteBuf other = new UmemByteBufAllocator(umem).buffer(5000);
        ByteBuf direct = allocator.directBuffer(100);
        ByteBuf heap = allocator.heapBuffer(30);
        assertThat(allocator.metric()).hasToString("usedDirectMemory: 100; usedHeapMemory: 30");
        direct.capacity(1000);
        heap.capacity(10);
        assertThat(allocator.metric()).hasToString("usedDirectMemory: 1000; usedHeapMemory: 10");
        List.of(other, direct, heap).forEach(ByteBuf::release);
    }

    @Test
    void aBufferGrowsFromNothingThroughEverySizeAndKeepsItsContents() {
        ByteBuf buffer = allocator.buffer(0);
        for (int i = 0; i < 1 << 20; i++) {
            buffer.writeInt(i);
        }
        int intact = 0;
        while (buffer.isReadable() && buffer.readInt() == intact) {
            intact++;
        }
        assertThat(intact).isEqualTo(1 << 20);
        buffer.release();
    }

    @Test
    void exhaustionIsAnErrorThatLeavesTheBufferAsItWas() {
        assertThatThrownBy(() -> allocator.buffer(2 * LIMIT))
                .isInstanceOf(OutOfMemoryError.class)
                .hasMessageContainingAll("in use", "max_memory is");
        ByteBuf buffer = allocator.buffer(8).writeLong(42);
        assertThatThrownBy(() -> buffer.ensureWritable(2 * LIMIT)).isInstanceOf(OutOfMemoryError.class);
        assertThat(buffer.capacity()).isEqualTo(8);
        assertThat(buffer.readLong()).isEqualTo(42);
        buffer.release();
    }

    @Test
    void slicesAndCompositesKeepTheBlockUntilTheLastRelease() {
        ByteBuf buffer = allocator.buffer(11);
        buffer.writeBytes("hello world".getBytes(UTF_8));
        CompositeByteBuf swapped = allocator.compositeBuffer();
        swapped.addComponents(true, buffer.retainedSlice(6, 5), buffer.retainedSlice(0, 5));
        assertThat(buffer.release()).isFalse();
        assertThat(swapped.toString(UTF_8)).isEqualTo("worldhello");
        assertThat(allocator.metric().usedDirectMemory()).isEqualTo(11);

        swapped.consolidate();
        assertThat(buffer.refCnt()).isZero();
        assertThat(swapped.toString(UTF_8)).isEqualTo("worldhello");
        assertThat(allocator.metric().usedDirectMemory()).isEqualTo(10);
        swapped.release();
    }

    @Test
    void aSliceFollowsItsBufferWhenItGrowsAndIsStoppedWhenItShrinks() {
        ByteBuf buffer = allocator.buffer(64).writeZero(64);
        ByteBuf slice = buffer.slice(32, 32);
        buffer.capacity(4096).setLong(32, 42);
        assertThat(slice.readLong()).isEqualTo(42);
        buffer.capacity(16);
        assertThatThrownBy(() -> slice.clear().writeLong(1)).isInstanceOf(IndexOutOfBoundsException.class);
        buffer.release();
    }

    @Test
    void aStaleReferenceCannotReachTheBlocksNextOwner() {
        ByteBuf stale = allocator.buffer(64);
        stale.release();
        ByteBuf next = allocator.buffer(64).writeLong(42);
        assertThatThrownBy(() -> stale.setLong(0, 1)).isInstanceOf(IllegalReferenceCountException.class);
        assertThatThrownBy(stale::memoryAddress).isInstanceOf(IllegalReferenceCountException.class);
        assertThatThrownBy(stale::nioBuffer).isInstanceOf(IllegalReferenceCountException.class);
        assertThatThrownBy(stale::release).isInstanceOf(IllegalReferenceCountException.class);
        assertThat(next.readLong()).isEqualTo(42);
        next.release();
    }

    @Test
    void aReadOnlyDestinationIsNotWritten() {
        ByteBuf source = allocator.buffer(8).writeLong(1);
        ByteBuf target = allocator.buffer(8).writeLong(2);
        assertThatThrownBy(() -> source.getBytes(0, target.asReadOnly(), 0, 8))
                .isInstanceOf(ReadOnlyBufferException.class);
        assertThat(target.readLong()).isEqualTo(2);
        List.of(source, target).forEach(ByteBuf::release);
    }

    @Test
    void overlappingRangesAreCopiedAsIfThroughASpareBuffer() {
        ByteBuf buffer = allocator.buffer(8).writeBytes("abcdefgh".getBytes(UTF_8));
        assertThat(buffer.setBytes(2, buffer, 0, 6).toString(UTF_8)).isEqualTo("ababcdef");
        assertThat(buffer.setBytes(1, buffer.slice(), 0, 7).toString(UTF_8)).isEqualTo("aababcde");
        assertThat(buffer.skipBytes(3).discardReadBytes().toString(UTF_8)).isEqualTo("abcde");
        buffer.release();
    }

    @Test
    void bytesSurviveStreamsAndFiles(@TempDir Path directory) throws IOException {
        byte[] bytes = new byte[200_000];
        new Random(1).nextBytes(bytes);
        ByteBuf buffer = allocator.buffer();
        assertThat(buffer.writeBytes(new ByteArrayInputStream(bytes), bytes.length))
                .isEqualTo(bytes.length);
        FileChannel file = FileChannel.open(
                directory.resolve("file"),
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE);
        try (file) {
            buffer.readBytes(file, 1000);
            buffer.readBytes(file, 1000L, bytes.length - 1000);
            buffer.setZero(0, bytes.length).clear();
            buffer.writeBytes(file.position(0), 3000);
            buffer.writeBytes(file, 3000L, bytes.length - 3000);
        }
        assertThat(buffer.writeBytes(file, 1)).isEqualTo(-1);
        assertThat(buffer.writeBytes(file, 0L, 1)).isEqualTo(-1);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        buffer.readBytes(out, bytes.length);
        assertThat(out.toByteArray()).isEqualTo(bytes);
        buffer.release();
    }
}
