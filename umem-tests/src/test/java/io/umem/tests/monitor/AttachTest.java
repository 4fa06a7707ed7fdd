package io.umem.tests.monitor;

import static io.umem.tests.monitor.Cli.assertFails;
import static io.umem.tests.monitor.Cli.umem;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.support.RunningJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What attaching needs of a process, and what it does to it. */
class AttachTest {
    @Test
    void theEnvironmentAloneFindsALeak() {
        try (RunningJvm leaker =
                Cli.target(Leaker.class).env("UMEM_DEBUG", "default").start()) {
            String line = leaker.readLine();
            assertThat(umem("leaks", leaker.pid()).assertExitCode(1).out())
                    .contains(" in 25 blocks outstanding, from 1 site")
                    .containsPattern("blocks of \\S+\n +at \\S+Leaker.handle\\(AttachTest.java:" + line + "\\)");
            assertThat(leaker.finish().assertSuccess().err()).contains("A Java agent has been loaded dynamically");
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void opensNoPortAndLeavesNoFile() throws IOException {
        try (RunningJvm leaker = Cli.target(Leaker.class).start()) {
            leaker.readLine();
            assertThat(umem("leaks", leaker.pid()).assertExitCode(1).out()).contains("UMEM_DEBUG=audit");
            Path process = Path.of("/proc", Long.toString(leaker.pid()));
            String unixSockets = Files.readString(process.resolve("net/unix"));
            List<String> open = openFiles(process);
            assertThat(open)
                    .filteredOn(file -> file.startsWith("socket:"))
                    .isNotEmpty()
                    .allMatch(socket -> unixSockets.contains(" " + socket.replaceAll("\\D", "")));
            assertThat(open)
                    .filteredOn(file -> file.contains("umem-agent.jar"))
                    .allMatch(file -> file.endsWith("(deleted)"));
        }
    }

    @Test
    void aProcessThatIsNotAJvmIsNotSignalled() throws Exception {
        Process shell =
                new ProcessBuilder("sh", "-c", "trap 'echo signalled' QUIT; echo ready; read line; echo done").start();
        assertThat(shell.inputReader().readLine()).isEqualTo("ready");
        assertFails(umem("stat", shell.pid()), "process " + shell.pid() + " is not a JVM");
        shell.getOutputStream().close();
        assertThat(shell.inputReader().lines()).containsExactly("done");
        shell.waitFor();
        assertFails(umem("stat", shell.pid()), "there is no process");
    }

    @Test
    void aJvmWithoutUmemGetsNoAgent() {
        try (RunningJvm idler = Cli.target(Idler.class).start()) {
            idler.readLine();
            assertFails(umem("stat", idler.pid()), "has no umem allocator");
            assertThat(idler.finish().assertSuccess().err()).isEmpty();
        }
    }

    @Test
    void saysWhatTheTargetLacks() {
        assertRefused("-Dumem.options=jmx=off", "jmx=on");
        assertRefused("-XX:-EnableDynamicAgentLoading", "-XX:+EnableDynamicAgentLoading");
        assertRefused("-XX:+DisableAttachMechanism", "does not support the attach mechanism");
        assertRefused("--limit-modules=java.instrument", "without the module java.management");
    }

    private static void assertRefused(String flag, String complaint) {
        try (RunningJvm leaker = Cli.target(Leaker.class).flags(flag).start()) {
            leaker.readLine();
            assertFails(umem("stat", leaker.pid()), complaint);
            leaker.finish().assertSuccess();
        }
    }

    private static List<String> openFiles(Path process) throws IOException {
        try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
            return descriptors.flatMap(AttachTest::fileOf).toList();
        }
    }

    private static Stream<String> fileOf(Path descriptor) {
        try {
            return Stream.of(Files.readSymbolicLink(descriptor).toString());
        } catch (IOException closedMeanwhile) {
            return Stream.empty();
        }
    }

    /** Knows nothing of debugging, and forgets one block in four. It prints the line that allocates them. */
    static final class Leaker {
        public static void main(String[] args) {
            int line = 0;
            for (int request = 0; request < 100; request++) {
                line = handle(request);
            }
            System.out.println(line);
            IO.readln();
        }

        private static int handle(int request) {
            long buffer = Umem.global().alloc(200);
            int lineAbove = new Throwable().getStackTrace()[0].getLineNumber() - 1;
            if (request % 4 != 0) {
                Umem.global().free(buffer, 200);
            }
            return lineAbove;
        }
    }

    static final class Idler {
        public static void main(String[] args) {
            System.out.println("ready");
            IO.readln();
        }
    }
}
