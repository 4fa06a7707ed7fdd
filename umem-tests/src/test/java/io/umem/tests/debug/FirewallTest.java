package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.spi.Backend;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.LogCapture;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FirewallTest extends Debugged {
    /** Reads on from a block's start until it is stopped. */
    static final class Overreader {
        public static void main(String[] args) {
            Api api = Api.valueOf(args[0]);
            long block = api.on(Umem.global()).alloc().getAsLong();
            long end = Math.ceilDiv(api.size, 16) * 16;
            var view = Umem.global().segment(block, end + 1);
            System.out.println("inside " + view.get(JAVA_BYTE, end - 1));
            System.out.println("outside " + view.get(JAVA_BYTE, end));
        }
    }

    @ParameterizedTest
    @CsvSource({"SMALL,sbrk", "OBJECT,mmap", "LARGE_MALLOC,sbrk"})
    void anOverrunStopsTheJvmAtOnce(Api api, String backend) {
        ChildJvm.Result result = ChildJvm.of(Overreader.class)
                .args(api.name())
                .flags("-XX:+ErrorFileToStdout")
                .env("UMEM_DEBUG", "firewall=100")
                .env("UMEM_OPTIONS", "backend=" + backend)
                .run()
                .assertExitCode(1);
        assertThat(result.out()).startsWith("inside").contains("SIGSEGV", "Overreader.main");
    }

    @Test
    void theBytesThatAlignmentLeavesBeforeTheFenceAreARedzone() {
        Umem umem = umem("firewall=100");
        long block = umem.alloc(100);
        assertThat((block + 112) % 4096).isZero();
        scribble(umem, block + 111);
        assertFault(Kind.REDZONE, () -> umem.free(block, 100));
        umem.free(block, 100);

        long smaller = umem.alloc(99);
        assertThat(umem.stats().usedBytes()).isEqualTo(112);
        umem.free(smaller, 99);
    }

    @Test
    void aFencedObjectKeepsItsState() {
        Umem umem = umem("firewall=1");
        try (ObjectCache cache = umem.cache("fenced", 40)
                .constructor((buffer, _) -> buffer.fill((byte) 1).byteSize() == 40)
                .build()) {
            long buffer = cache.alloc();
            assertThat(umem.segment(buffer, 40).toArray(JAVA_BYTE)).containsOnly(1);
            umem.segment(buffer, 40).fill((byte) 2);
            cache.free(buffer);
            assertThat(umem.segment(cache.alloc(), 40).toArray(JAVA_BYTE)).containsOnly(2);
            cache.free(buffer);
        }
    }

    @Test
    void aBackendThatCannotProtectGetsRedzonesAndOneWarning() {
        try (Arena arena = Arena.ofConfined();
                LogCapture log = LogCapture.start();
                Umem umem = builder("firewall=1")
                        .backend(Backend.of(arena.allocate(4 << 20, 1 << 16)))
                        .build()) {
            for (int round = 0; round < 2; round++) {
                long block = umem.alloc(64);
                scribble(umem, block + 64);
                assertFault(Kind.REDZONE, () -> umem.free(block, 64));
                umem.free(block, 64);
            }
            assertThat(log.warnings()).singleElement().asString().contains("cannot protect");
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void fencesLeaveTheJvmItsMappings() throws IOException {
        int limit = Integer.parseInt(
                Files.readAllLines(Path.of("/proc/sys/vm/max_map_count")).getFirst());
        assumeTrue(limit <= 100_000, "the limit on mappings is too high to reach quickly");
        Umem umem = umem("firewall=1");
        try (LogCapture log = LogCapture.start()) {
            long[] blocks = LongStream.range(0, limit).map(_ -> umem.alloc(16)).toArray();
            assertThat(Files.readAllLines(Path.of("/proc/self/maps")).size()).isBetween(limit / 3, limit * 2 / 3);
            assertThat(log.warnings()).singleElement().asString().contains("vm.max_map_count");
            LongStream.of(blocks).forEach(block -> umem.free(block, 16));
        }
        long fencedAgain = umem.alloc(16);
        assertThat((fencedAgain + 16) % 4096).isZero();
        umem.free(fencedAgain, 16);
    }
}
