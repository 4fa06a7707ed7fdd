package io.umem.junit;

import static java.util.stream.Collectors.joining;

import io.umem.Inspector;
import io.umem.UmemException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Puts into words what a test did wrong with its allocator. */
final class Findings {
    private Findings() {}

    /**
     * Returns one paragraph for each fault and each leaking site. A test that was cut short by {@code failure} had no
     * chance to free its blocks, so they are not held against it.
     */
    static List<String> of(Inspector inspector, Optional<Throwable> failure) {
        List<String> findings = new ArrayList<>();
        // These were thrown at a caller that swallowed them, or at another thread, or only logged for a C caller.
        for (UmemException error : inspector.recentErrors()) {
            if (error.kind() != UmemException.Kind.ALLOCATION_FAILED && !failure.equals(Optional.of(error))) {
                findings.add(describe(error) + "\n  found" + frames(List.of(error.getStackTrace())));
            }
        }
        for (UmemException fault : inspector.verify()) {
            findings.add(describe(fault));
        }
        if (failure.isEmpty()) {
            for (Inspector.Site site : inspector.outstanding()) {
                findings.add("LEAK of " + site.bytes() + " bytes in " + site.blocks()
                        + (site.blocks() == 1 ? " block" : " blocks")
                        + (site.stack().isEmpty()
                                ? " from cache " + site.cache()
                                : "\n  allocated" + frames(site.stack())));
            }
        }
        return findings;
    }

    private static String describe(UmemException error) {
        return String.valueOf(error.getMessage())
                .lines()
                .filter(line -> !isNoise(line))
                .collect(joining("\n"));
    }

    private static String frames(List<StackTraceElement> stack) {
        return stack.stream()
                .map(frame -> "\n    at " + frame)
                .filter(line -> !isNoise(line))
                .collect(joining());
    }

    /** The frames of JUnit, the JDK and the allocator would bury the few that are the user's. */
    private static boolean isNoise(String line) {
        return line.strip().matches("at (\\S*/)?(org\\.junit|org\\.apache\\.maven|io\\.umem\\.slab|java|jdk)\\..*");
    }
}
