package io.umem.tests.race;

import java.time.Duration;

/** How much work these tests do. */
final class RaceEffort {
    static final int FACTOR = Integer.getInteger("umem.race.effort", 1);

    /** How long a child may take before it counts as hung. */
    static final Duration PATIENCE = Duration.ofMinutes(3L * FACTOR);

    private RaceEffort() {}
}
