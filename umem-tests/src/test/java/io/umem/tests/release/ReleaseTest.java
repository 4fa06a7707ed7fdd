package io.umem.tests.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.umem.tests.support.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds this build to the baseline. With {@code -Dumem.release}, it then makes this build the baseline. */
class ReleaseTest {
    private static final Path ROOT = Path.of("..");
    private static final Path BASELINE = Path.of("released");

    @TestFactory
    Stream<DynamicTest> whatWasReleasedIsStillOffered(@TempDir Path found) throws Exception {
        ChildJvm.of(Survey.class)
                .flags("-Djdk.attach.allowAttachSelf", "-XX:+EnableDynamicAgentLoading")
                .args(ROOT.toString(), found.toString())
                .run()
                .assertSuccess();
        List<String> leftOut = Artifact.allOf(ROOT).stream()
                .filter(artifact -> !artifact.isBuilt())
                .map(artifact -> artifact.name() + ".txt")
                .toList();
        assertThat(names(BASELINE)).isNotEmpty();
        return Stream.concat(names(BASELINE).stream(), names(found).stream())
                .distinct()
                .sorted()
                .map(name -> dynamicTest(name, () -> {
                    assumeFalse(leftOut.contains(name), "this build left the module out");
                    check(BASELINE.resolve(name), found.resolve(name), Boolean.getBoolean("umem.release"));
                }));
    }

    /** Or a full build would leave some module unbuilt, and so unguarded, when the test above runs. */
    @Test
    void thisModuleIsBuiltLast() throws Exception {
        assertThat(Artifact.allOf(ROOT).getLast().name()).isEqualTo("umem-tests");
    }

    /** An empty list would leave its elements' fields unguarded. Those of a reap's faults are guarded as verify's. */
    @ParameterizedTest
    @ValueSource(strings = {"json.txt", "mxbean.txt"})
    void theBaselineHasSeenInsideEveryList(String file) throws IOException {
        List<String> lines = Files.readAllLines(BASELINE.resolve(file));
        assertThat(lines)
                .filteredOn(line -> line.endsWith(" is a list") && !line.matches("reap.*faults is a list"))
                .isNotEmpty()
                .allMatch(list -> lines.stream().anyMatch(line -> line.startsWith(list.replace(" is a list", "[]"))));
    }

    static void check(Path released, Path found, boolean move) throws IOException {
        Facts facts = Facts.read(found);
        List<String> breaks = facts.breaksOf(Facts.read(released));
        if (!breaks.isEmpty()) {
            throw new AssertionError("This build breaks what %s records; see CONTRIBUTING.md.%n%s"
                    .formatted(released, String.join(System.lineSeparator(), breaks)));
        }
        if (move) {
            facts.write(released);
        }
    }

    private static List<String> names(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".txt"))
                    .toList();
        }
    }
}
