package io.umem.tests.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Block;
import io.umem.Umem;
import io.umem.internal.Bootstrap;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.spi.UmemOptions;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Examples;
import io.umem.tests.support.LogCapture;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StartupTest {
    /** Uses the global allocator, and prints its backend. */
    static final class PrintBackend {
        public static void main(String[] args) {
            try (Block block = Umem.global().allocate(100_000)) {
                block.segment().setString(0, Umem.global().stats().backend());
                System.out.print(block.segment().getString(0));
            }
        }
    }

    /** Uses an allocator for a moment, and ends at once. */
    static final class AllocateOnce {
        public static void main(String[] args) {
            Umem umem = Umem.builder().name("cache").maxMemory(1 << 30).build();
            umem.free(umem.alloc(100), 100);
            Runtime.getRuntime().halt(0);
        }
    }

    /** The JVM generates a class for each, which takes several times as long as loading one. */
    @Test
    void startingLinksNoLambdaOfTheApiOrTheBackend() {
        ChildJvm.Result result = ChildJvm.of(AllocateOnce.class)
                .env("UMEM_OPTIONS", "strict,cache:perthread_cache=2m,net:max_memory=50%")
                .flags("-Xlog:class+load")
                .run();

        assertThat(result.assertSuccess().out().lines())
                .anyMatch(line -> line.contains("java.") && line.contains("$$Lambda"))
                .anyMatch(line -> line.contains("io.umem.backend.sbrk.SbrkBackend"))
                .noneMatch(line -> line.matches(".* io\\.umem\\.(internal|backend|vmem)\\.\\S*\\$\\$Lambda.*"));
    }

    @Test
    void anUnknownBackendMeansSbrk() {
        try (LogCapture log = LogCapture.start();
                Umem umem = Umem.builder()
                        .ignoreEnvironment()
                        .options("backend=mmpa")
                        .build()) {
            assertThat(umem.stats().backend()).isEqualTo("sbrk");
            assertThat(log.warnings()).singleElement().asString().contains("mmpa", "found mmap, sbrk", "backend=mmap?");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cache, cahce, true",
        "Cache, CACH, true",
        "cache, caches, true",
        "cache, kache, true",
        "pool1, pol1, true",
        "cache, CACHE, false",
        "cache, net, false",
        "cache, cache-index, false",
        "pool, pool2, false",
        "pool10, pool20, false",
        "shard-a, shard-b, false",
        "rx, tx, false"
    })
    void anAimThatLooksMistypedIsLoggedOnceAndIsNoFailure(String name, String aim, boolean logged) {
        Umem.Builder builder = Umem.builder()
                .ignoreEnvironment()
                .name(name)
                .options("strict," + aim + ":max_memory=8m")
                .debug(aim + ":lite");
        String warning = "Umem.Builder.options: items for \"" + aim.toLowerCase(Locale.ROOT)
                + "\" do not apply to allocator \"" + name + "\"; is the name mistyped?";

        try (LogCapture log = LogCapture.start();
                Umem umem = builder.build()) {
            assertThat(umem.stats().maxMemory() == 8 << 20).isEqualTo(aim.equalsIgnoreCase(name));
            assertThat(log.warnings()).isEqualTo(logged ? List.of(warning) : List.of());
        }
    }

    @Test
    void aSimilarAimIsNoSlipBesideAnItemForTheAllocatorItself() {
        Umem.Builder builder =
                Umem.builder().ignoreEnvironment().name("read").options("head:max_memory=8m,read:max_memory=9m");
        try (LogCapture log = LogCapture.start();
                Umem umem = builder.build()) {
            assertThat(umem.stats().maxMemory()).isEqualTo(9 << 20);
            assertThat(log.warnings()).isEmpty();
        }
    }

    @Test
    void aHundredThousandSizeEditsReachTheEngine() {
        String edits = "size_add=2400,size_remove=2400,".repeat(50_000) + "size_add=2416";
        try (Umem umem = Umem.builder().ignoreEnvironment().options(edits).build()) {
            long address = umem.alloc(2400);
            assertThat(umem.stats().usedBytes()).isEqualTo(2416);
            umem.free(address, 2400);
        }
    }

    @Test
    void withoutSbrksJarAnotherBackendServesQuietly() {
        assertThat(ChildJvm.of(PrintBackend.class).without("umem-backend-sbrk").run())
                .isEqualTo(new ChildJvm.Result(0, "mmap\n", ""));
    }

    @Test
    void withNoBackendJarTheJdkServes() {
        assertJdkServes(
                ChildJvm.of(PrintBackend.class).without("umem-backend-sbrk", "umem-backend-mmap"),
                "io.umem:umem-backend-sbrk");
    }

    @Test
    void onAnUnknownPlatformTheJdkServes() {
        assertJdkServes(
                ChildJvm.of(PrintBackend.class).flags("-Dos.arch=sparcv9").withLogback(), "sparcv9");
    }

    private static void assertJdkServes(ChildJvm child, String reason) {
        ChildJvm.Result result = child.run().assertSuccess();
        assertThat(result.out()).isEqualTo("jdk\n");
        assertThat(result.err().lines()).singleElement().asString().contains("JDK's arenas", reason);
    }

    @Test
    void aMissingEngineNamesTheDependency() {
        assertThat(ChildJvm.of(PrintBackend.class)
                        .without("umem-slab")
                        .run()
                        .assertExitCode(1)
                        .err())
                .contains("IllegalStateException", "add the dependency io.umem:umem-slab");
    }

    @Test
    void aBuiltInThatCannotOpenGivesWayButAChosenProviderDoesNot() {
        Umem.Builder builder = Umem.builder().ignoreEnvironment();
        try (LogCapture log = LogCapture.start();
                Umem umem = Bootstrap.build(builder, List.of(new Failing("sbrk")))) {
            assertThat(umem.stats().backend()).isEqualTo("mmap");
            assertThat(log.warnings()).singleElement().asString().contains("using the mmap backend", "no device");
        }
        assertThatIllegalStateException()
                .isThrownBy(() -> Bootstrap.build(builder.options("backend=gpu"), List.of(new Failing("gpu"))))
                .withMessage("no device");
    }

    private record Failing(String name) implements BackendProvider {
        @Override
        public Backend open(UmemOptions options) {
            throw new IllegalStateException("no device");
        }
    }

    @Test
    void propertiesBeatTheEnvironmentWhichBeatsTheBuilder() {
        ChildJvm.Result result = ChildJvm.of(PrintMerged.class)
                .env("UMEM_OPTIONS", "\"Backend = MMAP, max_memory=2m\"\r")
                .env("UMEM_DEBUG", "gaurds")
                .flags("-Dumem.options=max_memory=3m")
                .run();

        assertThat(result.assertSuccess().out().lines()).containsExactly("mmap 3145728", "sbrk 1048576");
        assertThat(result.err().lines())
                .containsExactly(
                        "umem: UMEM_DEBUG: ignoring unknown item \"gaurds\"; did you mean guards?",
                        "umem: -Dumem.options: \"max_memory=3m\" replaces \"max_memory=1m\", which the program set for an"
                                + " allocator; NAME:max_memory=SIZE is for the allocator of that name alone");
    }

    static final class PrintMerged {
        public static void main(String[] args) {
            Umem.Builder builder = Umem.builder().options("backend=sbrk").maxMemory(1 << 20);
            print(builder);
            print(builder.ignoreEnvironment());
        }

        private static void print(Umem.Builder builder) {
            try (Umem umem = builder.build()) {
                System.out.println(umem.stats().backend() + " " + umem.stats().maxMemory());
            }
        }
    }

    @Test
    void theGlobalAllocatorIsMadeOnceAndAFailureCanBeRetried(@TempDir Path directory) {
        Examples.write(directory.resolve("META-INF/services/io.umem.spi.BackendProvider"), CallsGlobal.class.getName());

        ChildJvm.Result result =
                ChildJvm.of(RaceForGlobal.class).addToClassPath(directory).run();

        assertThat(result.assertSuccess().out()).isEqualTo("1 allocator\n");
    }

    /** A provider that wrongly needs the allocator that it is opened for. */
    public static final class CallsGlobal implements BackendProvider {
        @Override
        public String name() {
            return "circular";
        }

        @Override
        public Backend open(UmemOptions options) {
            return Backend.of(Umem.global().allocate(1 << 20).segment());
        }
    }

    static final class RaceForGlobal {
        public static void main(String[] args) {
            System.setProperty("umem.options", "backend=circular");
            assertThatIllegalStateException().isThrownBy(Umem::global).withMessageContaining("while it is being made");
            System.clearProperty("umem.options");

            Phaser start = new Phaser(8);
            List<CompletableFuture<Umem>> results = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> {
                                start.arriveAndAwaitAdvance();
                                return Umem.global();
                            },
                            task -> new Thread(task).start()))
                    .limit(8)
                    .toList();

            System.out.println(
                    results.stream().map(CompletableFuture::join).distinct().count() + " allocator");
            assertThatThrownBy(Umem.global()::close).isInstanceOf(UnsupportedOperationException.class);
        }
    }
}
