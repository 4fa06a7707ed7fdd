package io.umem.guice;

import com.google.inject.Binder;
import com.google.inject.Inject;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.ProvisionException;
import com.google.inject.Scopes;
import com.google.inject.spi.Message;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.internal.Bootstrap;
import io.umem.malloc.Malloc;
import io.umem.spi.BackendProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The bindings of one injector, and their start. */
final class Wiring {
    private static final Key<Set<BackendProvider>> BACKENDS = new Key<>() {};

    private final Umem.Builder builder;
    private final Consumer<Umem> owner;

    /** The allocator made here, if any: one that overrides the binding is not ours to close. */
    private volatile @Nullable Umem made;

    Wiring(Umem.Builder builder, Consumer<Umem> owner) {
        this.builder = builder;
        this.owner = owner;
    }

    void bind(Binder binder, List<NamedCache> declared) {
        UmemModule.backends(binder);
        Provider<Set<BackendProvider>> backends = binder.getProvider(BACKENDS);
        Provider<Umem> umem = binder.getProvider(Umem.class);
        bindSingleton(binder, Umem.class, () -> build(backends.get()));
        bindSingleton(binder, Malloc.class, () -> Malloc.over(umem.get()));
        List<Provider<ObjectCache>> caches =
                declared.stream().map(cache -> cache.bind(binder, umem)).toList();
        bindSingleton(binder, Started.class, () -> start(umem, caches));
        binder.requestInjection(new Starter());
    }

    private static <T> void bindSingleton(Binder binder, Class<T> type, Provider<T> provider) {
        binder.bind(type).toProvider(provider).in(Scopes.SINGLETON);
    }

    private Umem build(Set<BackendProvider> backends) {
        Umem umem = Bootstrap.build(builder, backends);
        made = umem;
        owner.accept(umem);
        return umem;
    }

    /** Makes everything, reports every cache that fails, and leaves no allocator open if one does. */
    private Started start(Provider<Umem> umem, List<Provider<ObjectCache>> caches) {
        umem.get();
        List<Message> errors = new ArrayList<>();
        for (Provider<ObjectCache> cache : caches) {
            try {
                cache.get();
            } catch (ProvisionException e) {
                errors.addAll(e.getErrorMessages());
            }
        }
        if (errors.isEmpty()) {
            return new Started();
        }
        Umem ours = made;
        if (ours != null) {
            ours.close();
        }
        throw new ProvisionException(errors);
    }

    /** The proof that {@link #start} has run. */
    record Started() {}

    /**
     * Guice injects this before the eager singletons, and gives up there if it fails. It has a field, because for a
     * method Guice would generate a class, with {@code sun.misc.Unsafe} and the JVM's warning.
     */
    static final class Starter {
        @Inject
        @Nullable
        Started started;
    }
}
