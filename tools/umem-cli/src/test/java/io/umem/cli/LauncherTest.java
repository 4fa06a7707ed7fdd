package io.umem.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launcher in a made-up checkout, asking for a JDK 925 so that it finds only those made here. */
class LauncherTest {
    private Path home;
    private Path root;
    private Path jdk;
    private Path oldJdk;
    private Path source;
    private Path launcher;

    @BeforeEach
    void makeCheckout(@TempDir Path temporary) throws IOException {
        home = temporary.toRealPath();
        root = home.resolve("a checkout");
        String script = Files.readString(Path.of("../../umem")).replace("needed=25", "needed=925");
        write(root.resolve("umem"), script);
        write(root.resolve("pom.xml"), "");
        write(root.resolve("tools/umem-cli/pom.xml"), "");
        write(root.resolve("tools/umem-benchmarks/pom.xml"), "");
        source = write(root.resolve("umem-api/src/main/java/A.java"), "");
        write(home.resolve("bin/mvn"), """
                #!/bin/sh
                echo "$JAVA_HOME $*" >> "$HOME/builds"
                [ ! -e "$HOME/broken" ] || { echo "[ERROR] no good"; exit 1; }
                echo chatter
                for tool in tools/*; do mkdir -p $tool/target/classes $tool/target/lib; done
                touch tools/umem-cli/target/umem.jar
                """);
        jdk = makeJdk(".jdks/wanted", "925.0.1");
        oldJdk = makeJdk(".jdks/old", "17.0.15");
        makeJdk(".jdks/later", "926");
        launcher = Files.createSymbolicLink(home.resolve("bin/umem"), Path.of("../a checkout/umem"));
    }

    @Test
    void prefersJavaHomeIfItWillDoAndOtherwiseTheNeededRelease() throws Exception {
        assertThat(launch(oldJdk, "--jdk")).isEqualTo(new Run(0, jdk + "\n", ""));
        assertThat(launch(null, "--jdk")).isEqualTo(new Run(0, jdk + "\n", ""));
        Path later = home.resolve(".jdks/later");
        assertThat(launch(later, "--jdk").out()).isEqualTo(later + "\n");
        assertThat(home.resolve("builds")).doesNotExist();
    }

    @Test
    void saysWhatToInstall() throws Exception {
        Files.delete(jdk.resolve("bin/javac"));
        Files.delete(home.resolve(".jdks/later/release"));
        Run run = launch(oldJdk, "demo");
        assertThat(run.status()).isEqualTo(3);
        assertThat(run.err()).hasLineCount(1).contains("no JDK 925", "Install", "JAVA_HOME");
    }

    @Test
    void buildsOnlyWhenSourcesHaveChanged() throws Exception {
        Run first = launch(oldJdk, "demo", "two words", "*");
        assertThat(first.out())
                .doesNotContain("chatter")
                .endsWith("-jar\n" + root + "/tools/umem-cli/target/umem.jar\ndemo\ntwo words\n*\n");
        assertThat(first.err()).hasLineCount(1).contains("building");
        assertThat(Files.readString(home.resolve("builds"))).startsWith(jdk + " ");

        age();
        write(root.resolve("umem-api/src/test/java/ATest.java"), "");
        assertThat(launch(oldJdk, "demo").err()).isEmpty();

        Files.writeString(source, "edited");
        assertThat(launch(oldJdk, "demo").err()).contains("building");

        age();
        Files.delete(source);
        assertThat(launch(oldJdk, "demo").err()).contains("building");
    }

    @Test
    void showsAFailedBuildAndTriesAgain() throws Exception {
        Path broken = write(home.resolve("broken"), "");
        Run failed = launch(jdk, "demo");
        assertThat(failed.status()).isEqualTo(3);
        assertThat(failed.out()).isEmpty();
        assertThat(failed.err()).contains("[ERROR] no good", "the build failed");
        Files.delete(broken);
        assertThat(launch(jdk, "demo").status()).isZero();
    }

    @Test
    void startsTheBenchmarksOnTheirOwnClassPath() throws Exception {
        Path target = root.resolve("tools/umem-benchmarks/target");
        assertThat(launch(jdk, "bench", "--help").out().lines())
                .containsExactly(
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        target + "/classes:" + target + "/lib/*",
                        "io.umem.bench.BenchMain",
                        "--help");
    }

    /** Makes all the checkout old, so that a change is newer however coarse the file system's clock. */
    private void age() throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(Instant.parse("2020-01-01T00:00:00Z")));
            }
        }
    }

    private Path makeJdk(String name, String version) throws IOException {
        Path made = home.resolve(name);
        write(made.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
        write(made.resolve("bin/javac"), "");
        write(made.resolve("bin/java"), "#!/bin/sh\nprintf '%s\\n' \"$@\"\n");
        return made;
    }

    private static Path write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    private Run launch(Path javaHome, String... args) throws Exception {
        List<String> command = new ArrayList<>(List.of(launcher.toString()));
        command.addAll(List.of(args));
        ProcessBuilder builder = new ProcessBuilder(command).directory(home.toFile());
        builder.environment().clear();
        builder.environment().put("HOME", home.toString());
        builder.environment().put("PATH", home.resolve("bin") + ":" + System.getenv("PATH"));
        if (javaHome != null) {
            builder.environment().put("JAVA_HOME", javaHome.toString());
        }
        Process process = builder.start();
        String out = new String(process.getInputStream().readAllBytes(), UTF_8);
        String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
        return new Run(process.waitFor(), out, err);
    }
}
