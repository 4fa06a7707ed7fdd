package io.umem.internal;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds the providers of one service. A broken one is logged, once, and does not hide the others. */
final class Services<S> {
    /** A loader that cannot list its resources fails for ever. */
    private static final int MOST_FAILURES = 100;

    private final Class<S> service;
    private final Set<String> failuresLogged = ConcurrentHashMap.newKeySet();
    private volatile List<S> own = List.of();

    Services(Class<S> service) {
        this.service = service;
    }

    /** Returns those that the library's own loader sees. Keeping them pins nothing that the library does not. */
    List<S> own() {
        List<S> found = own;
        if (found.isEmpty()) {
            // Racing threads may each look, and any result will do.
            found = load(service.getClassLoader());
            own = found;
        }
        return found;
    }

    /** Returns those that the thread's context loader sees, looking afresh, since keeping them would pin that loader. */
    List<S> ofContext() {
        ClassLoader context = Thread.currentThread().getContextClassLoader();
        return context == null || context.equals(service.getClassLoader()) ? List.of() : load(context);
    }

    void skip(Throwable failure) {
        Throwable cause = failure.getCause();
        String message =
                "skipping a broken " + service.getSimpleName() + ": " + failure + (cause == null ? "" : ": " + cause);
        if (failuresLogged.size() < MOST_FAILURES && failuresLogged.add(message)) {
            UmemLog.warn(message);
        }
    }

    private List<S> load(@Nullable ClassLoader loader) {
        List<S> found = new ArrayList<>();
        Iterator<S> providers = ServiceLoader.load(service, loader).iterator();
        for (int failures = 0; failures < MOST_FAILURES; ) {
            try {
                if (!providers.hasNext()) {
                    break;
                }
                found.add(providers.next());
            } catch (ServiceConfigurationError | LinkageError e) {
                failures++;
                skip(e);
            }
        }
        return List.copyOf(found);
    }
}
