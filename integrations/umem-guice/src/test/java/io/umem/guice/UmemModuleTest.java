package io.umem.guice;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.google.inject.Guice;
import com.google.inject.Inject;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Module;
import com.google.inject.PrivateModule;
import com.google.inject.Stage;
import com.google.inject.name.Names;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.guice.RecordingBackend.Counts;
import io.umem.malloc.Malloc;
import jakarta.inject.Named;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UmemModuleTest {
    private final Counts counts = new Counts();
    private final Module backend = binder -> {
        binder.bind(Counts.class).toInstance(counts);
        UmemModule.backends(binder).addBinding().to(RecordingBackend.class);
    };

    static UmemModule module(String options) {
        return new UmemModule(Umem.builder().ignoreEnvironment().options(options));
    }

    private static ObjectCache cache(Injector injector, String name) {
        return injector.getInstance(Key.get(ObjectCache.class, Names.named(name)));
    }

    @ParameterizedTest
    @EnumSource(names = {"DEVELOPMENT", "PRODUCTION"})
    void bindsOneAllocatorAndOneFamilyOverIt(Stage stage) {
        try (UmemModule module = module("max_memory=8m")) {
            Injector injector = Guice.createInjector(stage, module);
            Umem umem = injector.getInstance(Umem.class);

            long block = injector.getInstance(Malloc.class).malloc(1024);

            assertThat(injector.getInstance(Umem.class)).isSameAs(umem);
            assertThat(umem.stats().maxMemory()).isEqualTo(8 << 20);
            assertThat(umem.stats().usedBytes()).isEqualTo(1024);
            injector.getInstance(Malloc.class).free(block);
        }
    }

    @Test
    void worksUnderGuicesStrictSettings() {
        Module strict = binder -> {
            binder.requireExplicitBindings();
            binder.requireAtInjectOnConstructors();
            binder.requireExactBindingAnnotations();
            binder.disableCircularProxies();
        };
        try (UmemModule module = module("").cache("node", 64)) {
            Injector injector = Guice.createInjector(strict, module, module);

            assertThat(cache(injector, "node")).isSameAs(cache(injector, "node"));
        }
    }

    @Test
    void anInjectedBackendIsChosenByName() {
        try (UmemModule module = module("backend=Recording")) {
            Injector injector = Guice.createInjector(module, backend);

            assertThat(counts.opened).isOne();
            assertThat(injector.getInstance(Umem.class).stats().backend()).isEqualTo("recording");
        }
        assertThat(counts.closed).isOne();
    }

    @Test
    void serviceLoaderBackendsStayAvailable() {
        try (UmemModule module = module("backend=sbrk")) {
            Umem umem = Guice.createInjector(module, backend).getInstance(Umem.class);

            assertThat(umem.stats().backend()).isEqualTo("sbrk");
            assertThat(counts.opened).isZero();
        }
    }

    /** Gives each tree a root from another cache. */
    static final class TreeSetup implements Consumer<ObjectCache.Builder> {
        @Inject
        @Named("node")
        ObjectCache nodes;

        @Override
        public void accept(ObjectCache.Builder cache) {
            cache.constructor((tree, flag) -> {
                        tree.set(JAVA_LONG, 0, nodes.alloc(flag));
                        return true;
                    })
                    .destructor(tree -> nodes.free(tree.get(JAVA_LONG, 0)));
        }
    }

    @Test
    void cachesTakeInjectedSetupsAndAreClosedWithTheModule() {
        UmemModule module = module("backend=recording")
                .cache("tree", 8, TreeSetup.class)
                .cache("node", 24, cache -> cache.alignment(256));
        Injector injector = Guice.createInjector(module, backend);
        Umem umem = injector.getInstance(Umem.class);
        ObjectCache trees = cache(injector, "tree");

        long tree = trees.alloc();
        long root = umem.segment(tree, 8).get(JAVA_LONG, 0);
        assertThat(root % 256).isZero();
        assertThat(umem.inspector().whatis(root).orElseThrow().cache()).isEqualTo("node");
        trees.free(tree);
        module.close();

        assertThatIllegalStateException().isThrownBy(trees::alloc);
        assertThat(counts.closed).as("the destructor ran, so no block is left").isOne();
    }

    @Test
    void eachInjectorHasItsOwnAllocatorAndAllAreClosedOnce() {
        UmemModule module = module("backend=recording");
        Umem first = Guice.createInjector(module, backend).getInstance(Umem.class);
        Umem second = Guice.createInjector(module, backend).getInstance(Umem.class);
        assertThat(first).isNotSameAs(second);

        first.close();
        module.close();
        module.close();

        assertThat(counts.closed).isEqualTo(2);
    }

    @Test
    void privateModulesGiveOneInjectorTwoAllocators() {
        try (UmemModule small = module("max_memory=8m");
                UmemModule big = module("max_memory=64m")) {
            Injector injector = Guice.createInjector(exposed("small", small), exposed("big", big));

            assertThat(injector.getInstance(key("small")).stats().maxMemory()).isEqualTo(8 << 20);
            assertThat(injector.getInstance(key("big")).stats().maxMemory()).isEqualTo(64 << 20);
        }
    }

    private static Key<Umem> key(String name) {
        return Key.get(Umem.class, Names.named(name));
    }

    private static Module exposed(String name, UmemModule module) {
        return new PrivateModule() {
            @Override
            protected void configure() {
                install(module);
                bind(key(name)).to(Umem.class);
                expose(key(name));
            }
        };
    }
}
