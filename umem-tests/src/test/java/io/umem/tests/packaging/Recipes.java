package io.umem.tests.packaging;

import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;

/** The projects that a reader of the manual would write, made from its own XML and Java. */
final class Recipes {
    static final String DEPLOYING = "docs/deploying.md";
    static final String LWJGL = "docs/lwjgl.md";
    static final String MICROMETER = "docs/micrometer.md";
    static final String JUNIT = "docs/junit.md";

    private static final String IDS = """
            package app;

            import io.umem.vmem.Vmem;

            public class Ids {
                public static void main(String[] args) {
                    try (Vmem ids = Vmem.builder("ids").span(1000, 10).build()) {
                        long id = ids.alloc(10);
                        System.out.println(id);
                        ids.free(id, 10);
                    }
                }
            }""";

    private Recipes() {}

    static Consumers writeUnder(Path directory) {
        String umem = first("README.md", "xml");
        String hello = first("README.md", "java");
        String helloInApp = "package app;\n" + hello;
        Consumers projects = new Consumers(directory);
        projects.add("plain", umem, Map.of("Hello.java", hello));
        projects.add(
                "picked",
                part(umem, "umem-slab") + part(umem, "umem-backend-sbrk"),
                Map.of("app/Hello.java", helloInApp, "module-info.java", "module app { requires io.umem; }"));
        projects.add(
                "ids",
                part(umem, "umem-vmem"),
                Map.of("app/Ids.java", IDS, "module-info.java", "module app { requires io.umem.vmem; }"));
        projects.add(
                "shaded",
                Examples.block(DEPLOYING, "xml", "umem-bom"),
                Examples.block(DEPLOYING, "xml", "maven-shade-plugin"),
                Map.of("Hello.java", hello));
        projects.add(
                "linked", umem, Map.of("app/Hello.java", helloInApp, "module-info.java", first(DEPLOYING, "java")));

        String lwjgl = library("org.lwjgl", "lwjgl", testedVersion("lwjgl"));
        String natives = lwjgl.replace("</version>", "</version><classifier>natives-linux</classifier>");
        String prometheus = library("io.micrometer", "micrometer-registry-prometheus", testedVersion("micrometer"));
        String junit = library("org.junit.jupiter", "junit-jupiter", Consumers.version("junit-bom"));
        projects.add("lwjgl", first(LWJGL, "xml") + lwjgl + natives, Map.of("Pixels.java", first(LWJGL, "java")));
        projects.add(
                "micrometer",
                umem + first(MICROMETER, "xml") + prometheus,
                Map.of("Metrics.java", first(MICROMETER, "java")));
        projects.add(
                "junit",
                first(JUNIT, "xml") + junit,
                Map.of("App.java", "class App {}", "BufferTest.java", first(JUNIT, "java")));
        return projects;
    }

    static String first(String page, String language) {
        return Examples.blocks(page, language).getFirst();
    }

    private static String part(String umem, String artifact) {
        return umem.replace("<artifactId>umem<", "<artifactId>" + artifact + "<");
    }

    private static String library(String group, String artifact, String version) {
        return "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version></dependency>"
                .formatted(group, artifact, version);
    }

    private static String testedVersion(String library) {
        return Pattern.compile("<" + library + "\\.version>(.*?)<")
                .matcher(Examples.page("integrations/umem-" + library + "/pom.xml"))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
