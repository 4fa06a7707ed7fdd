package io.umem.bench.run;

import io.umem.bench.allocator.CLibrary;
import io.umem.bench.probe.Identify;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Finds out which peers this machine has, and which versions. */
public final class Peers {
    private final Map<CLibrary, String> identities = new LinkedHashMap<>();

    /** Returns why a job cannot run here, if it cannot. */
    public Optional<String> obstacle(Job job) throws IOException, InterruptedException {
        CLibrary library = job.library().orElse(null);
        if (library != null && identify(library).equals(Identify.ABSENT)) {
            return Optional.of(library.file() + " is not installed: it is in " + library.source());
        }
        return job.task().obstacle();
    }

    /** Describes each library that has been asked about and is there. */
    public List<String> found() {
        return identities.entrySet().stream()
                .filter(entry -> !entry.getValue().equals(Identify.ABSENT))
                .map(entry -> entry.getKey().name().toLowerCase(Locale.ROOT) + ": " + entry.getValue())
                .toList();
    }

    /** Asks in another JVM, since two allocators in one process would fight over C++'s {@code new} and {@code delete}. */
    private String identify(CLibrary library) throws IOException, InterruptedException {
        String identity = identities.get(library);
        if (identity == null) {
            identity = Child.output(Child.java(List.of(), Identify.class, List.of(library.name())))
                    .getLast();
            identities.put(library, identity);
        }
        return identity;
    }
}
