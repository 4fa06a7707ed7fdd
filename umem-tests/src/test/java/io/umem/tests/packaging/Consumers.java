package io.umem.tests.packaging;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Users' Maven projects, which know nothing of our build. One run of Maven tests and packages them all. */
final class Consumers {
    private final Path root;
    private final List<String> names = new ArrayList<>();

    Consumers(Path root) {
        this.root = root;
    }

    /** Adds a project, given its {@code dependency} elements and its files by name. */
    void add(String name, String dependencies, Map<String, String> sources) {
        add(name, "<dependencies>" + dependencies + "</dependencies>", "", sources);
    }

    /** Adds a project, given whole sections of its POM, the XML of its plugins and its files by name. */
    void add(String name, String sections, String plugins, Map<String, String> sources) {
        names.add(name);
        // Our build's versions are already downloaded, and Maven's defaults may predate JDK 25.
        String pinned = Stream.of("resources", "compiler", "surefire", "jar")
                .map(plugin -> "maven-" + plugin + "-plugin")
                .map(id ->
                        "<plugin><artifactId>%s</artifactId><version>%s</version></plugin>".formatted(id, version(id)))
                .collect(joining());
        writePom(root.resolve(name), name, """
                <properties>
                  <maven.compiler.release>25</maven.compiler.release>
                  <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
                  <argLine>--enable-native-access=ALL-UNNAMED</argLine>
                </properties>
                %s
                <build><plugins>%s%s</plugins></build>""".formatted(sections, pinned, plugins));
        sources.forEach((file, text) -> Examples.write(
                root.resolve(name, "src", file.endsWith("Test.java") ? "test" : "main", "java", file), text));
    }

    /** Builds every project, whatever its tests find, and returns what Maven wrote. */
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
                "package",
                "org.apache.maven.plugins:maven-dependency-plugin:" + version("maven-dependency-plugin")
                        + ":copy-dependencies",
                "-DincludeScope=runtime",
                "-Dmaven.test.failure.ignore")) {
            return maven.output();
        }
    }

    /** Returns a file that the build of a project made. */
    Path built(String name, String file) {
        return root.resolve(name, "target", file);
    }

    /** Returns a built project's jar and the jars that Maven resolved for it. */
    List<Path> jars(String name) throws IOException {
        try (Stream<Path> dependencies = Files.list(built(name, "dependency"))) {
            return Stream.concat(Stream.of(built(name, name + "-1.jar")), dependencies.sorted())
                    .toList();
        }
    }

    String path(String name) throws IOException {
        return ClassPath.join(jars(name));
    }

    /** Returns the version that follows an artifact's name in the root POM. */
    static String version(String artifact) {
        Matcher version =
                Pattern.compile(artifact + "</artifactId>\\s*<version>(.*?)<").matcher(Examples.page("pom.xml"));
        assertThat(version.find()).as("a version of %s in pom.xml", artifact).isTrue();
        return version.group(1);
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
