package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.slab.Logged;
import io.umem.spi.Backend;
import io.umem.tests.support.Debugged;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class FirewallTest extends Debugged {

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
                Umem umem = builder("firewall=1")
                        .backend(Backend.of(arena.allocate(4 << 20, 1 << 16)))
                        .build()) {
            List<String> log = Logged.during(() -> {
                for (int round = 0; round < 2; round++) {
                    long block = umem.alloc(64);
                    scribble(umem, block + 64);
                    assertFault(Kind.REDZONE, () -> umem.free(block, 64));
                    umem.free(block, 64);
                }
            });
            assertThat(log).singleElement().asString().contains("cannot protect");
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void fencesLeaveTheJvmItsMappings() throws IOException {
        int limit = Integer.parseInt(
                Files.readAllLines(Path.of("/proc/sys/vm/max_map_count")).getFirst());
        assumeTrue(limit <= 100_000, "the limit on mappings is too high to reach quickly");
        Umem umem = umem("firewall=1");
        long[] blocks = new long[limit];
        List<String> log = Logged.during(() -> Arrays.setAll(blocks, _ -> umem.alloc(16)));
        assertThat(Files.readAllLines(Path.of("/proc/self/maps")).size()).isBetween(limit / 3, limit * 2 / 3);
        assertThat(log).singleElement().asString().contains("vm.max_map_count");
        LongStream.of(blocks).forEach(block -> umem.free(block, 16));
        long fencedAgain = umem.alloc(16);
        assertThat((fencedAgain + 16) % 4096).isZero();
        umem.free(fencedAgain, 16);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void quarantinedBlocksUseUpNoFences() throws IOException {
        Umem umem = umem("firewall=1,quarantine=64m");
        int before = Files.readAllLines(Path.of("/proc/self/maps")).size();
        for (int i = 0; i < 2000; i++) {
            umem.free(umem.alloc(16), 16);
        }
        assertThat(Files.readAllLines(Path.of("/proc/self/maps"))).hasSizeLessThan(before + 1000);
    }
}
