package io.umem.internal;

import static java.util.Objects.requireNonNull;

import io.umem.Umem;
import io.umem.internal.options.Configuration;
import io.umem.internal.options.ListText;
import io.umem.internal.options.Option;
import io.umem.internal.options.OptionList;
import io.umem.internal.os.Platform;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Collects option lists, which every build merges afresh. A typed setter adds an item, so order alone decides. */
final class UmemBuilder implements Umem.Builder {
    private static final Services<EngineProvider> ENGINES = new Services<>(EngineProvider.class);

    /** A backend serves one allocator, which closes it. */
    private record Instance(Backend backend, AtomicBoolean taken) {
        Backends.Opened take() {
            String name = backend.name();
            if (taken.getAndSet(true)) {
                throw new IllegalStateException(
                        "this builder's backend went to an earlier allocator; give it another with backend(...)");
            }
            return new Backends.Opened(
                    backend, name == null ? backend.getClass().getName() : name);
        }
    }

    /** A class and not a lambda, which would cost every start-up a few milliseconds. */
    private static final class LogWarning implements Consumer<String> {
        @Override
        public void accept(String warning) {
            UmemLog.warn(warning);
        }
    }

    private final List<ListText> sources = new ArrayList<>();
    private @Nullable Instance instance;
    private boolean readsEnvironment = true;
    private String name = "";

    @Override
    public Umem.Builder name(String name) {
        if (requireNonNull(name, "name").isBlank()) {
            throw new IllegalArgumentException("an allocator's name cannot be blank");
        }
        this.name = name.strip();
        return this;
    }

    @Override
    public Umem.Builder options(String umemOptions) {
        return add(OptionList.OPTIONS, "Umem.Builder.options", umemOptions);
    }

    @Override
    public Umem.Builder debug(String umemDebug) {
        return add(OptionList.DEBUG, "Umem.Builder.debug", umemDebug);
    }

    @Override
    public Umem.Builder logging(String umemLogging) {
        return add(OptionList.LOGGING, "Umem.Builder.logging", umemLogging);
    }

    @Override
    public Umem.Builder maxMemory(long bytes) {
        return options(Option.MAX_MEMORY.withValue(bytes));
    }

    @Override
    public Umem.Builder perThreadCache(long bytes) {
        return options(Option.PERTHREAD_CACHE.withValue(bytes));
    }

    @Override
    public Umem.Builder reapInterval(Duration interval) {
        return options(Option.REAP_INTERVAL.withValue(TimeUnit.NANOSECONDS.convert(interval)));
    }

    @Override
    public Umem.Builder backend(Backend backend) {
        instance = new Instance(requireNonNull(backend, "backend"), new AtomicBoolean());
        return this;
    }

    @Override
    public Umem.Builder ignoreEnvironment() {
        readsEnvironment = false;
        return this;
    }

    @Override
    public Umem build() {
        return build(List.of(), false);
    }

    Umem build(Collection<? extends BackendProvider> extra, boolean global) {
        Deployment.requireNativeAccess();
        return build(findEngine(), extra, global);
    }

    Umem build(EngineProvider engine, Collection<? extends BackendProvider> extra, boolean global) {
        List<ListText> all = new ArrayList<>(sources);
        if (readsEnvironment) {
            all.addAll(ListText.ofEnvironment(System.getenv(), System.getProperties()));
        }
        Configuration configuration = Configuration.merge(global ? Settings.GLOBAL : name, all, new LogWarning());
        configuration.logOverrides();
        Backends.Opened opened;
        if (instance != null) {
            configuration.finish();
            configuration.enforceStrict(); // while the backend is still the caller's
            opened = instance.take();
        } else {
            try {
                opened = new Backends(configuration, extra).open();
            } finally {
                // Also on failure: a misspelt item may be why the backend did not open.
                configuration.finish();
            }
        }
        try {
            configuration.logNearMiss(); // after the backend has asked for its own items
            configuration.enforceStrict();
            checkPageSize(opened);
            Platform.noteBackend(opened.backend());
            return engine.create(configuration.settings(), opened.backend(), opened.name(), global);
        } catch (RuntimeException | Error failure) {
            closeAfter(failure, opened.backend());
            throw failure;
        }
    }

    private Umem.Builder add(OptionList list, String origin, String text) {
        sources.add(new ListText(list, origin, requireNonNull(text, origin)));
        return this;
    }

    private static EngineProvider findEngine() {
        List<EngineProvider> engines = ENGINES.own();
        if (engines.isEmpty()) {
            engines = ENGINES.ofContext();
        }
        if (engines.isEmpty()) {
            throw new IllegalStateException(
                    "umem's engine is missing: " + Deployment.howToAdd("umem-slab", "io.umem.slab"));
        }
        return engines.getFirst();
    }

    private static void checkPageSize(Backends.Opened opened) {
        long pageSize = opened.backend().pageSize();
        if (pageSize <= 0 || Long.bitCount(pageSize) != 1) {
            throw new IllegalArgumentException(
                    "the page size of backend " + opened.name() + " must be a power of two, not " + pageSize);
        }
    }

    private static void closeAfter(Throwable failure, Backend backend) {
        try {
            backend.close();
        } catch (RuntimeException e) {
            UmemLog.error("closing the backend failed after " + failure, e);
        }
    }
}
