package io.umem.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Inject;
import com.google.inject.Module;
import com.google.inject.Stage;
import com.google.inject.name.Named;
import com.google.inject.util.Modules;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.guice.RecordingBackend.Counts;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WiringMistakesTest {
    /** Guice 7 complains here that it cannot read line numbers from our class files. */
    private static final Logger LINE_NUMBERS = Logger.getLogger("com.google.inject.internal.util.LineNumbers");

    private final Counts counts = new Counts();
    private final UmemModule module = UmemModuleTest.module("backend=recording");
    private final Module provider =
            binder -> UmemModule.backends(binder).addBinding().to(RecordingBackend.class);
    private final Module backend =
            Modules.combine(provider, binder -> binder.bind(Counts.class).toInstance(counts));

    @BeforeAll
    static void quieten() {
        LINE_NUMBERS.setLevel(Level.OFF);
    }

    @AfterEach
    void noAllocatorIsLeftOpen() {
        assertThat(counts.closed).isEqualTo(counts.opened);
    }

    private static CreationException failure(Stage stage, Module... modules) {
        return catchThrowableOfType(CreationException.class, () -> Guice.createInjector(stage, modules));
    }

    record NeedsNodes(ObjectCache nodes) implements Consumer<ObjectCache.Builder> {
        @Inject
        NeedsNodes(@Named("nodes") ObjectCache nodes) {
            this.nodes = nodes;
        }

        @Override
        public void accept(ObjectCache.Builder cache) {}
    }

    @ParameterizedTest
    @EnumSource
    void aMisspeltCacheName(Stage stage) {
        module.cache("node", 64).cache("tree", 8, NeedsNodes.class);

        assertThat(failure(stage, module, backend))
                .hasMessageContainingAll("No implementation for ObjectCache", "nodes", "NeedsNodes");
    }

    @ParameterizedTest
    @EnumSource
    void aCacheNameUsedTwice(Stage stage) {
        module.cache("node", 64).cache("node", 128);

        assertThat(failure(stage, module, backend)).hasMessageContainingAll("node", "bound multiple times");
    }

    @ParameterizedTest
    @EnumSource
    void aCacheOfNoSize(Stage stage) {
        module.cache("node", 0);

        assertThat(failure(stage, module, backend)).hasMessageContaining("\"node\" must be above 0, not 0");
    }

    @ParameterizedTest
    @EnumSource
    void aBackendWhoseDependencyIsNotBound(Stage stage) {
        assertThat(failure(stage, module, provider, binder -> binder.requireAtInjectOnConstructors()))
                .hasMessageContainingAll("Counts", "RecordingBackend");
    }

    @ParameterizedTest
    @EnumSource(names = {"DEVELOPMENT", "PRODUCTION"})
    void twoBackendsOfOneName(Stage stage) {
        Module twin = binder -> UmemModule.backends(binder).addBinding().toInstance(new RecordingBackend(counts));

        assertThat(failure(stage, module, backend, twin))
                .hasMessageContainingAll("IllegalArgumentException", "recording");
    }

    @ParameterizedTest
    @EnumSource(names = {"DEVELOPMENT", "PRODUCTION"})
    void everyBadCacheIsReportedAndTheAllocatorIsClosed(Stage stage) {
        module.cache("odd", 64, cache -> cache.alignment(3)).cache("good", 64).cache("thrower", 64, _ -> {
            throw new IllegalStateException("no setup today");
        });

        CreationException failure = failure(stage, module, backend);

        assertThat(failure.getErrorMessages()).hasSize(2);
        assertThat(failure).hasMessageContainingAll("odd", "alignment", "thrower", "no setup today");
        assertThat(counts.opened).isOne();
    }

    static final class Miswired {
        @Inject
        Miswired(Umem umem) {
            throw new IllegalStateException("broken on " + umem.stats().backend());
        }
    }

    @Test
    void closingTheModuleCleansUpAfterAnotherModulesFailure() {
        try (module) {
            Module broken = binder -> binder.bind(Miswired.class).asEagerSingleton();

            assertThat(failure(Stage.DEVELOPMENT, module, backend, broken)).hasMessageContaining("broken on recording");
        }
    }

    @Test
    void anOverridingAllocatorIsNotClosed() {
        try (Umem theirs = Umem.builder().ignoreEnvironment().build()) {
            module.cache("odd", 64, cache -> cache.alignment(3));
            Module overridden = Modules.override(module)
                    .with(binder -> binder.bind(Umem.class).toInstance(theirs));

            assertThat(failure(Stage.PRODUCTION, overridden, backend)).hasMessageContaining("alignment");

            long block = theirs.alloc(8);
            assertThat(block).isNotEqualTo(Umem.NULL);
            theirs.free(block, 8);
        }
    }

    @Test
    void theToolStageMakesNoAllocator() {
        Guice.createInjector(Stage.TOOL, module.cache("node", 64), backend);

        assertThat(counts.opened).isZero();
    }
}
