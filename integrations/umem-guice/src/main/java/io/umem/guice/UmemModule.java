package io.umem.guice;

import com.google.inject.Binder;
import com.google.inject.Module;
import com.google.inject.Provider;
import com.google.inject.Stage;
import com.google.inject.multibindings.Multibinder;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.spi.BackendProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Binds {@link Umem}, a {@link Malloc} over it, and named {@link ObjectCache}s, all as singletons.
 *
 * {@snippet :
 * try (UmemModule umem = new UmemModule(Umem.builder().maxMemory(1L << 30)).cache("node", 64)) {
 *     Injector injector = Guice.createInjector(umem, new AppModule());
 *     injector.getInstance(App.class).run(); // injects Umem, Malloc or @Named("node") ObjectCache
 * }
 * }
 *
 * <p>Each injector gets an allocator of its own, made with its caches while the injector is created, so a wiring
 * mistake is a {@link com.google.inject.CreationException}. In {@link Stage#TOOL}, where Guice makes no objects, the
 * bindings and the caches' sizes are checked, and no allocator is made.
 *
 * <p>Guice closes nothing, so this module owns what it makes: {@link #close()} it when the application ends. Classes
 * that are injected close nothing.
 */
public final class UmemModule implements Module, AutoCloseable {
    private final Umem.Builder builder;
    private final List<NamedCache> caches = new ArrayList<>();
    private final Queue<Umem> made = new ConcurrentLinkedQueue<>();

    /** Makes a module for an allocator that only the environment and the system properties configure. */
    public UmemModule() {
        this(Umem.builder());
    }

    /** Makes a module for the allocator that {@code builder} describes when an injector is created. */
    public UmemModule(Umem.Builder builder) {
        this.builder = Objects.requireNonNull(builder, "builder");
    }

    /**
     * Returns where any module adds backend providers, whose own dependencies Guice then injects. {@code backend=NAME}
     * chooses among these and those from {@link java.util.ServiceLoader}, and these win if a name is the same. Two of
     * these must not share a name.
     *
     * {@snippet :
     * UmemModule.backends(binder()).addBinding().to(PinnedMemoryProvider.class);
     * }
     */
    public static Multibinder<BackendProvider> backends(Binder binder) {
        return Multibinder.newSetBinder(binder, BackendProvider.class);
    }

    /** Binds {@code @Named(name) ObjectCache} to a cache of plain buffers of {@code size} bytes, and returns this. */
    public UmemModule cache(String name, long size) {
        return cache(name, size, _ -> {});
    }

    /** Like {@link #cache(String, long)}, with {@code setup} giving the cache its alignment and callbacks. */
    public UmemModule cache(String name, long size, Consumer<ObjectCache.Builder> setup) {
        Objects.requireNonNull(setup, "setup");
        return add(name, size, _ -> () -> setup);
    }

    /**
     * Like {@link #cache(String, long, Consumer)}, with a setup that Guice makes. It may depend on anything, the
     * allocator and its other caches included.
     */
    public UmemModule cache(String name, long size, Class<? extends Consumer<ObjectCache.Builder>> setup) {
        Objects.requireNonNull(setup, "setup");
        return add(name, size, binder -> binder.getProvider(setup));
    }

    private UmemModule add(
            String name, long size, Function<Binder, Provider<? extends Consumer<ObjectCache.Builder>>> setup) {
        caches.add(new NamedCache(Objects.requireNonNull(name, "name"), size, setup));
        return this;
    }

    @Override
    public void configure(Binder binder) {
        new Wiring(builder, made::add).bind(binder, caches);
    }

    /**
     * {@linkplain Umem#close() Closes} every allocator that this module has made, and with it its caches and its
     * backend. That includes one whose injector then failed in another module. Closing again does nothing.
     */
    @Override
    public void close() {
        for (Umem umem = made.poll(); umem != null; umem = made.poll()) {
            umem.close();
        }
    }
}
