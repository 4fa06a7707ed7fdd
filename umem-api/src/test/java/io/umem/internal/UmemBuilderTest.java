package io.umem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.umem.Umem;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.spi.UmemOptions;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UmemBuilderTest {
    private record Creation(Settings settings, Backend backend, String name) {}

    private record Provider(String name, Backend backend) implements BackendProvider {
        @Override
        public Backend open(UmemOptions options) {
            return backend;
        }
    }

    private final UmemBuilder builder = new UmemBuilder();
    private final Backend backend = mock();
    private final List<Creation> requests = new ArrayList<>();

    @BeforeEach
    void setUp() {
        builder.ignoreEnvironment();
        when(backend.pageSize()).thenReturn(4096L);
        when(backend.name()).thenReturn("mine");
    }

    private Creation build(BackendProvider... extra) {
        EngineProvider engine = (settings, opened, name, _) -> {
            requests.add(new Creation(settings, opened, name));
            return null;
        };
        builder.build(engine, List.of(extra), false);
        return requests.getLast();
    }

    @Test
    void typedSettersAndListsMergeInTheOrderOfTheCalls() {
        builder.options("max_memory=1g,perthread_cache=1k")
                .maxMemory(12_345)
                .perThreadCache(7)
                .options("perthread_cache=2k")
                .reapInterval(Duration.ofNanos(1_500_001))
                .debug("lite")
                .logging("slab=1k");

        Settings settings = build(new Provider("sbrk", backend)).settings();

        assertThat(settings.maxMemory()).isEqualTo(12_345);
        assertThat(settings.perThreadCache()).isEqualTo(2048);
        assertThat(settings.reapInterval()).isEqualTo(Duration.ofNanos(1_500_001));
        assertThat(settings.debug().lite()).isTrue();
        assertThat(settings.logging().slab()).isEqualTo(1024);
    }

    @Test
    void aBadArgumentIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.maxMemory(0))
                .withMessage("max_memory must be 1 or more, not 0");
        assertThatIllegalArgumentException().isThrownBy(() -> builder.perThreadCache(-1));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.reapInterval(Duration.ofSeconds(-1)));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.reapInterval(ChronoUnit.FOREVER.getDuration()));
        assertThatNullPointerException().isThrownBy(() -> builder.options(null));
        assertThatNullPointerException().isThrownBy(() -> builder.backend(null));
    }

    @Test
    void aNameAimsItems() {
        builder.name(" cache ").options("cache:max_memory=1m,other:max_memory=2m");

        assertThat(build(new Provider("sbrk", backend)).settings())
                .extracting(Settings::name, Settings::maxMemory)
                .containsExactly("cache", 1L << 20);
        assertThatIllegalArgumentException().isThrownBy(() -> builder.name(" "));
    }

    @Test
    void strictClosesABackendThatItOpenedAndLeavesTheCallersAlone() {
        builder.options("strict,max_memory=512");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> build(new Provider("sbrk", backend)))
                .withMessageContaining("max_memory=512");
        verify(backend).close();

        builder.backend(backend);
        assertThatIllegalArgumentException().isThrownBy(this::build);
        builder.options("strict=off");
        assertThat(build().backend()).isSameAs(backend);
    }

    @Test
    void aBackendWithoutItsJarNamesTheArtifact() {
        builder.options("strict,backend=mmap");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> build(new Provider("sbrk", backend)))
                .withMessageContainingAll("io.umem:umem-backend-mmap", "fat jar", "META-INF/services");
    }

    @Test
    void theJdksArenasCanBeChosen() {
        builder.options("strict,backend=JDK");

        assertThat(build(new Provider("sbrk", backend)).name()).isEqualTo("jdk");
    }

    @Test
    void aBuilderCanBeUsedAgain() {
        Provider provider = new Provider("Pool", backend);
        builder.options("backend=POOL,size_add=24");

        Creation first = build(provider);
        assertThat(build(provider)).isEqualTo(first);
        assertThat(first.name()).isEqualTo("Pool");

        builder.maxMemory(1 << 20);
        assertThat(build(provider).settings().maxMemory()).isEqualTo(1 << 20);
    }

    @Test
    void anInstanceWinsAndServesOneAllocator() {
        builder.backend(backend).options("backend=pool");

        assertThat(build(new Provider("pool", null)))
                .extracting(Creation::backend, Creation::name)
                .containsExactly(backend, "mine");
        assertThatIllegalStateException().isThrownBy(this::build).withMessageContaining("earlier allocator");
        verify(backend, never()).close();
    }

    @Test
    void theBackendIsClosedIfTheEngineFails() {
        builder.backend(backend);
        Error failure = new OutOfMemoryError();
        EngineProvider engine = (_, _, _, _) -> {
            throw failure;
        };

        assertThatThrownBy(() -> builder.build(engine, List.of(), false)).isSameAs(failure);
        verify(backend).close();
    }

    @Test
    void aPageSizeThatIsNoPowerOfTwoIsRefused() {
        when(backend.pageSize()).thenReturn(5000L);
        builder.backend(backend);

        assertThatIllegalArgumentException().isThrownBy(this::build).withMessageContaining("mine");
        verify(backend).close();
    }

    @Test
    void wiringMistakesAreNamed() {
        builder.options("backend=pool");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> build(new Provider("pool", backend), new Provider("POOL", backend)))
                .withMessageContaining("two backend providers");
        assertThatIllegalStateException()
                .isThrownBy(() -> build(new Provider("pool", null)))
                .withMessageContaining("returned null");
        assertThatIllegalArgumentException().isThrownBy(() -> Bootstrap.build(null, List.of()));
    }

    @Test
    void aMissingEngineNamesTheDependencyEveryTime() {
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatIllegalStateException().isThrownBy(Umem::global).withMessageContaining("io.umem:umem-slab");
        }
    }
}
