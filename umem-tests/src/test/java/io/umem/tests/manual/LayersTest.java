package io.umem.tests.manual;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds the engine's packages to the stack that the architecture page draws. */
class LayersTest {
    private static final List<String> BOTTOM_UP =
            List.of("sync", "heap", "slabs", "depot", "thread", "engine", "debug");
    private static final JavaClasses ENGINE = new ClassFileImporter().importPackages("io.umem.slab");

    @Test
    void noLayerUsesOneAboveIt() {
        for (int layer = 0; layer < BOTTOM_UP.size() - 1; layer++) {
            forbid(BOTTOM_UP.get(layer), BOTTOM_UP.subList(layer + 1, BOTTOM_UP.size()));
        }
    }

    @Test
    void scopesAndMonitoringKnowNoLayer() {
        forbid("scope", BOTTOM_UP.subList(1, BOTTOM_UP.size())); // An arena checks for room on the stack.
        forbid("monitor", BOTTOM_UP);
    }

    private static void forbid(String user, List<String> used) {
        noClasses()
                .that()
                .resideInAPackage("io.umem.slab." + user)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used.stream().map("io.umem.slab."::concat).toArray(String[]::new))
                .check(ENGINE);
    }
}
