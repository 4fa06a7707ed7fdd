package io.umem.internal;

import io.umem.internal.options.Configuration;
import io.umem.internal.os.Platform;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Chooses the backend of one allocator, and opens it. */
final class Backends {
    private static final List<String> BUILT_IN = List.of("sbrk", "mmap");
    private static final String JDK = "jdk";
    private static final Services<BackendProvider> SERVICES = new Services<>(BackendProvider.class);

    /** A backend, and the name that statistics show for it. */
    record Opened(Backend backend, String name) {}

    private final Configuration configuration;
    private final Map<String, BackendProvider> providers = new TreeMap<>();

    /** Finds the providers, of which {@code extra} come first, and warns if {@code backend=} names none of them. */
    Backends(Configuration configuration, Collection<? extends BackendProvider> extra) {
        this.configuration = configuration;
        for (BackendProvider provider : extra) {
            if (providers.put(nameOf(provider), provider) != null) {
                throw new IllegalArgumentException("two backend providers are named " + provider.name());
            }
        }
        addServices(SERVICES.own());
        if (!providers.containsKey(configuration.backend())) {
            addServices(SERVICES.ofContext());
        }
        if (!providers.containsKey(configuration.backend()) && !isJdk()) {
            configuration.rejectBackend(providers.keySet());
        }
    }

    /** Returns whether the backend asked for is one of ours, all of whose items are in the table. */
    boolean isBuiltIn() {
        return BUILT_IN.contains(configuration.backend()) || isJdk();
    }

    Opened open() {
        if (isJdk()) {
            return openJdk();
        }
        // Other memory is no substitute for a source of the user's own, so its failure is the caller's to see.
        return isBuiltIn() ? openFirstThatFits() : open(configuration.backend());
    }

    private Opened openFirstThatFits() {
        String wanted = configuration.backend();
        Set<String> candidates = new LinkedHashSet<>(List.of(wanted));
        candidates.addAll(BUILT_IN);
        candidates.addAll(providers.keySet());
        candidates.retainAll(providers.keySet());
        List<String> failures = new ArrayList<>();
        for (String name : candidates) {
            Opened opened;
            try {
                opened = open(name);
            } catch (RuntimeException | LinkageError e) {
                failures.add(name + ": " + (e instanceof UnsupportedOperationException ? e.getMessage() : e));
                continue;
            }
            if (!failures.isEmpty()) {
                configuration.warnOfFallback("using the " + name + " backend (" + String.join("; ", failures) + ")");
            } else if (!name.equals(wanted)) {
                UmemLog.info("using the " + name + " backend, since io.umem:umem-backend-sbrk is absent");
            }
            return opened;
        }
        configuration.warnOfFallback("no backend fits, so memory comes from the JDK's arenas ("
                + (failures.isEmpty()
                        ? Deployment.howToAdd("umem-backend-sbrk", "io.umem.backend.sbrk")
                        : String.join("; ", failures))
                + ")");
        return openJdk();
    }

    private boolean isJdk() {
        return configuration.backend().equals(JDK) && !providers.containsKey(JDK);
    }

    private static Opened openJdk() {
        Backend fallback = new JdkBackend(Platform.pageSize());
        return new Opened(fallback, fallback.name());
    }

    private Opened open(String name) {
        BackendProvider provider = Objects.requireNonNull(providers.get(name));
        String shownName = provider.name();
        Backend backend = provider.open(configuration);
        if (backend == null) {
            throw new IllegalStateException(provider.getClass().getName() + ".open returned null");
        }
        return new Opened(backend, shownName);
    }

    private void addServices(List<BackendProvider> services) {
        for (BackendProvider provider : services) {
            try {
                providers.putIfAbsent(nameOf(provider), provider);
            } catch (RuntimeException | LinkageError e) {
                SERVICES.skip(e);
            }
        }
    }

    private static String nameOf(BackendProvider provider) {
        String name = provider.name();
        if (name == null || name.isBlank()) {
            throw new IllegalArgumentException(provider.getClass().getName() + " has no name");
        }
        return name.strip().toLowerCase(Locale.ROOT);
    }
}
