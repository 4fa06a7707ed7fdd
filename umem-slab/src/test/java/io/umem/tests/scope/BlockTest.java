package io.umem.tests.scope;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Block;
import io.umem.Umem;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BlockTest {
    private final Umem umem =
            Umem.builder().ignoreEnvironment().debug("lite").maxMemory(5L << 30).build();

    @AfterEach
    void everyBlockCameBack() {
        try (umem) {
            assertThat(umem.stats().usedBytes()).isZero();
            assertThat(umem.inspector().verify()).isEmpty();
        }
    }

    @Test
    void aBlockIsZeroedAndItsViewsShareIt() {
        for (int round = 0; round < 2; round++) {
            try (Block block = umem.allocate(100)) {
                assertThat(block.size()).isEqualTo(100);
                assertThat(block.segment().address()).isEqualTo(block.address());
                assertThat(block.segment().toArray(JAVA_BYTE)).hasSize(100).containsOnly(0);
                block.segment().fill((byte) 7);
                ByteBuffer buffer = block.asByteBuffer();
                assertThat(buffer.isDirect()).isTrue();
                assertThat(buffer.order()).isEqualTo(ByteOrder.BIG_ENDIAN);
                assertThat(buffer.get()).isEqualTo((byte) 7);
                assertThat(block.asByteBuffer().remaining()).isEqualTo(100);
            }
        }
    }

    @Test
    void anEmptyBlockHasNoAddress() {
        try (Block block = umem.allocate(0)) {
            assertThat(block.address()).isEqualTo(Umem.NULL);
            assertThat(block.asByteBuffer().capacity()).isZero();
        }
    }

    @Test
    void badSizesAreRefused() {
        assertThatThrownBy(() -> umem.allocate(-1)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> umem.allocate(Long.MAX_VALUE)).isInstanceOf(OutOfMemoryError.class);
    }

    @Test
    void aClosedBlockRefusesItsAccessors() {
        Block block = umem.allocate(8);
        block.close();
        assertThat(List.<ThrowingCallable>of(block::address, block::size, block::segment, block::asByteBuffer))
                .allSatisfy(use -> assertThatThrownBy(use).isInstanceOf(IllegalStateException.class));
        assertThat(block.toString()).contains("closed");
    }

    @Test
    void threadsThatCloseTheSameBlocksFreeEachOnce() {
        List<Block> blocks =
                Stream.generate(() -> umem.allocate(16)).limit(50_000).toList();
        Stream.generate(() ->
                        CompletableFuture.runAsync(() -> blocks.forEach(Block::close), Thread.ofPlatform()::start))
                .limit(4)
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(umem.inspector().recentErrors()).isEmpty();
    }

    @Test
    void aBufferHoldsAsMuchAsTheJdkAllowsAndSaysSoBeyondThat() {
        try (Block largest = umem.allocate(Integer.MAX_VALUE - 8);
                Block tooLarge = umem.allocate(Integer.MAX_VALUE - 7)) {
            assertThat(largest.asByteBuffer().capacity()).isEqualTo(Integer.MAX_VALUE - 8);
            assertThatThrownBy(tooLarge::asByteBuffer)
                    .isInstanceOf(UnsupportedOperationException.class)
                    .hasMessageContaining("too large for a ByteBuffer");
        }
    }

    /** JDK classes that have paths of their own for direct buffers. Each reads {@code in} and writes {@code out}. */
    enum JdkClass {
        CRC_32,
        DEFLATER,
        AES_GCM,
        FILE_CHANNEL,
        ASYNCHRONOUS_FILE_CHANNEL;

        ByteBuffer process(ByteBuffer in, ByteBuffer out, Path file) throws Exception {
            switch (this) {
                case CRC_32 -> {
                    CRC32 crc = new CRC32();
                    crc.update(in);
                    out.putLong(crc.getValue());
                }
                case DEFLATER -> {
                    try (Deflater deflater = new Deflater()) {
                        deflater.setInput(in);
                        deflater.finish();
                        deflater.deflate(out);
                    }
                }
                case AES_GCM -> {
                    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
                    cipher.init(
                            Cipher.ENCRYPT_MODE,
                            new SecretKeySpec(new byte[16], "AES"),
                            new GCMParameterSpec(128, new byte[12]));
                    cipher.doFinal(in, out);
                }
                case FILE_CHANNEL -> {
                    try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
                        channel.write(in);
                        channel.read(out, 0);
                    }
                }
                case ASYNCHRONOUS_FILE_CHANNEL -> {
                    try (var channel = AsynchronousFileChannel.open(file, CREATE, READ, WRITE)) {
                        channel.write(in, 0).get();
                        channel.read(out, 0).get();
                    }
                }
            }
            return out.flip();
        }
    }

    @ParameterizedTest
    @EnumSource
    void jdkClassesGiveTheSameResultsAsWithHeapBuffers(JdkClass jdkClass, @TempDir Path directory) throws Exception {
        byte[] data = new byte[50_000];
        new Random(1).nextBytes(data);
        ByteBuffer expected = jdkClass.process(
                ByteBuffer.wrap(data), ByteBuffer.allocate(2 * data.length), directory.resolve("heap"));
        try (Block in = umem.allocate(data.length);
                Block out = umem.allocate(2L * data.length)) {
            ByteBuffer actual =
                    jdkClass.process(in.asByteBuffer().put(0, data), out.asByteBuffer(), directory.resolve("block"));
            assertThat(actual.remaining()).isPositive();
            assertThat(actual).isEqualTo(expected);
        }
    }
}
