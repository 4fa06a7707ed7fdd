package io.umem.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.Examples;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Users' Maven projects, which know nothing of our build. One run of Maven compiles them all. */
final class Consumers {
    private final Path root;
    private final List<String> names = new ArrayList<>();

    Consumers(Path root) {
        this.root = root;
    }

    /** Adds a project, given its dependencies with or without the element around them, and its files by name. */
    void add(String name, String dependencies, Map<String, String> sources) {
        names.add(name);
        writePom(root.resolve(name), name, """
                <properties>
                  <maven.compiler.release>25</maven.compiler.release>
                  <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
                </properties>
                <dependencies>%s</dependencies>""".formatted(dependencies.replaceAll("</?dependencies>", "")));
        sources.forEach((file, text) -> Examples.write(root.resolve(name + "/src/main/java/" + file), text));
    }

    /** Compiles every project, and returns what Maven wrote. */
    String build(ScratchRepository repository) throws IOException, InterruptedException {
        writePom(
                root,
                "consumers",
                "<packaging>pom</packaging><modules><module>" + String.join("</module><module>", names)
                        + "</module></modules>");
        try (Command maven = repository.maven(
                root,
                Map.of("MAVEN_OPTS", System.getenv().getOrDefault("MAVEN_OPTS", "") + " -XX:TieredStopAtLevel=1"),
                "--projects",
                String.join(",", names),
                goal("maven-compiler-plugin", "compile"),
                goal("maven-dependency-plugin", "build-classpath"),
                "-DincludeScope=runtime",
                "-Dmdep.outputFile=target/path")) {
            return maven.output();
        }
    }

    /** Returns a built project's classes and the jars that Maven resolved for it. */
    String path(String name) throws IOException {
        Path target = root.resolve(name + "/target");
        return target.resolve("classes") + File.pathSeparator + Files.readString(target.resolve("path"));
    }

    /** Names a plugin at our build's version, which is already downloaded; Maven's defaults may predate JDK 25. */
    private static String goal(String plugin, String goal) {
        Matcher version =
                Pattern.compile(plugin + "</artifactId>\\s*<version>(.*?)<").matcher(Examples.page("pom.xml"));
        assertThat(version.find()).as("a version of %s in pom.xml", plugin).isTrue();
        return "org.apache.maven.plugins:" + plugin + ":" + version.group(1) + ":" + goal;
    }

    private static void writePom(Path directory, String name, String body) {
        Examples.write(directory.resolve("pom.xml"), """
                <project>
                  <modelVersion>4.0.0</modelVersion>
                  <groupId>com.example</groupId>
                  <artifactId>%s</artifactId>
                  <version>1</version>
                  %s
                </project>""".formatted(name, body));
    }
}
