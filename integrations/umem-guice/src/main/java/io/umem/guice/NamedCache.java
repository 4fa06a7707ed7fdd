package io.umem.guice;

import com.google.inject.Binder;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import com.google.inject.name.Names;
import io.umem.ObjectCache;
import io.umem.Umem;
import java.util.function.Consumer;
import java.util.function.Function;

/** A cache as it was declared. {@code setup} looks its setup up, so that Guice checks that it can be made. */
record NamedCache(String name, long size, Function<Binder, Provider<? extends Consumer<ObjectCache.Builder>>> setup) {
    /** Binds the cache, and returns the provider of that binding. */
    Provider<ObjectCache> bind(Binder binder, Provider<Umem> umem) {
        if (size <= 0) {
            binder.addError("The size of the object cache \"%s\" must be above 0, not %s.", name, size);
        }
        Key<ObjectCache> key = Key.get(ObjectCache.class, Names.named(name));
        Provider<? extends Consumer<ObjectCache.Builder>> setupProvider = setup.apply(binder);
        Provider<ObjectCache> maker = () -> {
            ObjectCache.Builder builder = umem.get().cache(name, size);
            setupProvider.get().accept(builder);
            return builder.build();
        };
        binder.bind(key).toProvider(maker).in(Scopes.SINGLETON);
        return binder.getProvider(key);
    }
}
