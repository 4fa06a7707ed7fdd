package io.umem.tests.backend;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.internal.options.Configuration;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.tests.support.Proc;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The two built-in backends, with no engine above them. */
@EnabledOnOs(OS.LINUX)
class SystemBackendTest {
    private static final long MIB = 1 << 20;

    static Backend open(String name) {
        return ServiceLoader.load(BackendProvider.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(provider -> provider.name().equals(name))
                .findFirst()
                .orElseThrow()
                .open(Configuration.merge("", List.of(), Assertions::fail));
    }

    private static String permissionsAt(long address) {
        return Proc.mappingAt(address).map(Proc.Mapping::permissions).orElse("unmapped");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void spansAreAlignedZeroedAndNeverOverlap(String name) {
        Random random = new Random(7);
        List<MemorySegment> live = new ArrayList<>();
        try (Backend backend = open(name)) {
            assertThat(backend.name()).isEqualTo(name);
            assertThat(backend.freshPagesAreZero()).isTrue();
            assertThat(backend.commitsOnTouch()).isTrue();
            for (int step = 0; step < 1_000; step++) {
                if (live.size() > random.nextInt(60)) {
                    backend.release(live.remove(random.nextInt(live.size())));
                    continue;
                }
                long size = random.nextLong(1, 200_000);
                MemorySegment span = backend.acquire(size);
                assertThat(span.byteSize()).isGreaterThanOrEqualTo(size);
                assertThat(span.address() % (16 << 10)).isZero();
                assertThat(live)
                        .noneMatch(other -> other.asOverlappingSlice(span).isPresent());
                long seen = 0;
                for (long at = 0; at < span.byteSize(); at += backend.pageSize()) {
                    seen |= span.get(JAVA_LONG, at);
                    span.set(JAVA_LONG, at, -1);
                }
                assertThat(seen).isZero();
                live.add(span);
            }
            live.forEach(backend::release);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void purgesDropPagesAndSplitNoMapping(String name) {
        try (Backend backend = open(name)) {
            MemorySegment span = backend.acquire(16 * MIB).fill((byte) 1);
            long page = backend.pageSize();
            long before = Proc.rssAt(span.address());

            for (long at = 0; at < span.byteSize(); at += 2 * page) {
                assertThat(backend.purge(span.asSlice(at, page))).isTrue();
            }

            assertThat(before - Proc.rssAt(span.address())).isEqualTo(8 * MIB);
            assertThat(Proc.mappingAt(span.address()).orElseThrow().end())
                    .isGreaterThanOrEqualTo(span.address() + span.byteSize());
            assertThat(span.get(JAVA_BYTE, page - 1)).isZero();
            assertThat(span.get(JAVA_BYTE, page)).isOne();
            backend.release(span);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void transparentHugePagesAreForbidden(String name) {
        assumeTrue(Files.exists(Path.of("/sys/kernel/mm/transparent_hugepage")), "this kernel has no huge pages");
        try (Backend backend = open(name)) {
            // The second round gets addresses that were given back.
            for (int round = 0; round < 2; round++) {
                MemorySegment span = backend.acquire(8 * MIB);
                assertThat(Proc.flagsAt(span.address())).contains("nh");
                backend.release(span);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void adviceOnHugePagesEndsWithTheSpan(String name) {
        try (Backend backend = open(name)) {
            long huge = backend.hugePageSize();
            assumeTrue(huge > 0, "this kernel has no huge pages");
            MemorySegment below = backend.acquire(MIB);
            MemorySegment span = backend.acquire(2 * huge);
            MemorySegment above = backend.acquire(2 * huge);
            assertThat((span.address() | above.address()) % huge).isZero();

            assertThat(backend.adviseHugePages(span, true)).isTrue();
            assertThat(Proc.flagsAt(span.address())).contains("hg");
            assertThat(backend.adviseHugePages(span, false)).isTrue();
            assertThat(Proc.flagsAt(span.address())).contains("nh");
            assertThatIllegalArgumentException().isThrownBy(() -> backend.adviseHugePages(span.asSlice(1), true));

            backend.adviseHugePages(span, true);
            backend.release(span);
            MemorySegment again = backend.acquire(2 * huge);
            assertThat(Proc.flagsAt(again.address())).contains("nh");
            List.of(below, above, again).forEach(backend::release);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void populatingMakesJustThosePagesResident(String name) {
        assumeLinux(5, 14);
        try (Backend backend = open(name)) {
            MemorySegment span = backend.acquire(4 * MIB);
            span.set(JAVA_BYTE, MIB, (byte) 7);

            backend.populate(span.asSlice(MIB, 2 * MIB));

            assertThat(Proc.residentIn(span)).isEqualTo(2 * MIB);
            assertThat(span.get(JAVA_BYTE, MIB)).isEqualTo((byte) 7);
            backend.release(span);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void movedPagesKeepTheirContentsAndUntouchedOnesStayAway(String name) {
        assumeLinux(5, 7);
        try (Backend backend = open(name)) {
            MemorySegment first = backend.acquire(8 * MIB);
            MemorySegment second = backend.acquire(8 * MIB);
            MemorySegment third = backend.acquire(8 * MIB).fill((byte) 9);
            long page = backend.pageSize();
            first.set(JAVA_LONG, page, 1);
            second.set(JAVA_LONG, 0, 2);
            second.set(JAVA_LONG, 8 * MIB - 8, 3);
            backend.adviseHugePages(first, true);

            assertThat(backend.move(first.asSlice(0, MIB), second.asSlice(3 * page, MIB)))
                    .isTrue();
            assertThat(Proc.flagsAt(second.address() + 3 * page)).doesNotContain("hg");
            assertThat(mappingsIn(second)).isEqualTo(3);
            assertThat(backend.move(second, third)).isTrue();

            assertThat(Proc.residentIn(second)).isZero();
            assertThat(Proc.residentIn(third)).isEqualTo(3 * page);
            MemorySegment expected = MemorySegment.ofArray(new long[1 << 20]);
            assertThat(first.mismatch(expected)).isEqualTo(-1);
            assertThat(second.mismatch(expected)).isEqualTo(-1);
            expected.set(JAVA_LONG, 4 * page, 1);
            expected.set(JAVA_LONG, 0, 2);
            expected.set(JAVA_LONG, 8 * MIB - 8, 3);
            assertThat(third.mismatch(expected)).isEqualTo(-1);
            List.of(first, second, third).forEach(backend::release);
        }
    }

    @Test
    void theMappingsThatMovesLeaveGoWithTheSpan() {
        assumeLinux(5, 7);
        try (Backend backend = open("sbrk")) {
            MemorySegment source = backend.acquire(4 * MIB).fill((byte) 1);
            MemorySegment target = backend.acquire(8 * MIB);
            MemorySegment top = backend.acquire(MIB);
            for (int i = 0; i < 4; i++) {
                backend.move(source.asSlice(i * MIB, MIB), target.asSlice(2 * MIB * i, MIB));
            }
            assertThat(mappingsIn(target)).isEqualTo(8);

            backend.release(target);

            assertThat(Proc.mappingAt(source.address()).orElseThrow().end()).isEqualTo(top.address() + MIB);
            assertThat(Proc.residentIn(target)).isZero();
            List.of(source, top).forEach(backend::release);
        }
    }

    private static long mappingsIn(MemorySegment span) {
        return Proc.maps().stream()
                .filter(mapping -> mapping.start() < span.address() + span.byteSize() && span.address() < mapping.end())
                .count();
    }

    private static void assumeLinux(int major, int minor) {
        String[] version = System.getProperty("os.version").split("\\D", 3);
        assumeTrue(Integer.parseInt(version[0]) * 1000 + Integer.parseInt(version[1]) >= major * 1000 + minor);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void protectionEndsWithTheSpan(String name) {
        try (Backend backend = open(name)) {
            MemorySegment span = backend.acquire(MIB);
            MemorySegment above = backend.acquire(MIB);
            MemorySegment page = span.asSlice(0, backend.pageSize());

            assertThat(backend.protect(page, false)).isTrue();
            assertThat(permissionsAt(page.address())).isEqualTo("---p");
            assertThat(backend.protect(page, true)).isTrue();
            assertThat(permissionsAt(page.address())).isEqualTo("rw-p");

            assertThat(backend.protect(page, false)).isTrue();
            backend.release(span);
            MemorySegment again = backend.acquire(MIB);
            assertThat(permissionsAt(again.address())).isEqualTo("rw-p");
            backend.release(again);
            backend.release(above);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void wrongCallsAreRefusedAndHarmNothing(String name) {
        try (Backend backend = open(name)) {
            MemorySegment span = backend.acquire(MIB).fill((byte) 1);

            assertThat(backend.acquire(Long.MAX_VALUE)).isNull();
            assertThat(backend.acquire(1L << 57)).isNull();
            assertThatIllegalArgumentException().isThrownBy(() -> backend.acquire(0));
            assertThatIllegalArgumentException().isThrownBy(() -> backend.purge(span.asSlice(0, 100)));
            assertThatIllegalArgumentException().isThrownBy(() -> backend.release(span.asSlice(0, MIB / 2)));
            assertThatIllegalArgumentException().isThrownBy(() -> backend.move(span, span));
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> backend.move(span.asSlice(0, MIB / 4), span.asSlice(MIB / 2)));
            assertThat(span.get(JAVA_BYTE, 0)).isOne();

            backend.release(span);
            assertThatIllegalArgumentException().isThrownBy(() -> backend.release(span));
            assertThatIllegalArgumentException().isThrownBy(() -> backend.purge(span));
        }
    }

    @Test
    void theBreakCommitsAsItRisesAndDecommitsAsItFalls() {
        try (Backend backend = open("sbrk")) {
            List<MemorySegment> spans = new ArrayList<>();
            for (int i = 0; i < 16; i++) {
                spans.add(backend.acquire(MIB).fill((byte) 1));
            }
            long base = spans.getFirst().address();
            assertThat(permissionsAt(base + 16 * MIB)).isEqualTo("---p");
            long before = Proc.rssAt(base);

            for (int i = 0; i < 16; i += 2) {
                backend.release(spans.get(i));
            }
            assertThat(before - Proc.rssAt(base)).isEqualTo(8 * MIB);
            assertThat(Proc.mappingAt(base).orElseThrow().end()).isEqualTo(base + 16 * MIB);

            for (int i = 15; i > 0; i -= 2) {
                backend.release(spans.get(i));
                assertThat(permissionsAt(base + (i - 1) * MIB)).isEqualTo("---p");
            }
        }
    }

    @Test
    void mmapUnmapsAReleasedSpan() {
        try (Backend backend = open("mmap")) {
            MemorySegment span = backend.acquire(1024 * MIB);
            long before = Proc.virtualSize();

            backend.release(span);

            assertThat(before - Proc.virtualSize()).isGreaterThan(512 * MIB);
        }
    }
}
