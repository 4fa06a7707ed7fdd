package io.umem.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Map;

/** Counts the JVM handshakes that closing a shared arena causes, in each phase of a child's run. */
public final class Handshakes {
    private static final String PHASE = "phase: ";

    private Handshakes() {}

    /** To be called in the child. Its output and the JVM's log go to one pipe, and so stay in order. */
    public static void phase(String name) {
        System.out.print("\n" + PHASE + name + "\n");
        System.out.flush();
    }

    /** Runs the child, and returns the count for each phase. */
    public static Map<String, Integer> of(ChildJvm child) {
        ChildJvm.Result result = child.flags("-Xlog:handshake").run().assertSuccess();
        assertThat(result.err()).isEmpty();
        Map<String, Integer> counts = new LinkedHashMap<>();
        String phase = "";
        for (String line : result.out().lines().toList()) {
            if (line.startsWith(PHASE)) {
                phase = line.substring(PHASE.length());
                counts.put(phase, 0);
            } else if (line.contains("Handshake \"CloseScopedMemory\"")) {
                counts.merge(phase, 1, Integer::sum);
            }
        }
        return counts;
    }
}
