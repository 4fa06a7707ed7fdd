package io.umem.tests.monitor;

import static io.umem.tests.monitor.Cli.allocators;
import static io.umem.tests.monitor.Cli.assertFails;
import static io.umem.tests.monitor.Cli.umem;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.umem.Umem;
import io.umem.netty.UmemByteBufAllocator;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.RunningJvm;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Hunts a leak in a running program that allocates through Netty, and has named its allocators. */
class ServerTest {
    private static RunningJvm server;
    private static long pid;

    @TempDir
    Path directory;

    @BeforeAll
    static void startServer() {
        server = Cli.target(Server.class)
                .flags("-XX:+EnableDynamicAgentLoading")
                .env("UMEM_DEBUG", "net:audit=2")
                .start();
        pid = server.pid();
        server.readLine();
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @Test
    void aSiteIsTitledByTheApplicationHoweverManyFramesNettyAdds() throws IOException {
        assertThat(umem("leaks", pid, "--allocator", "NET").assertExitCode(1).out())
                .startsWith("Allocator 1 (net): ")
                .containsPattern("in 1 block of \\S+, for \\S+Server.load\\(.*\n    at io.umem.netty")
                .doesNotContain("Allocator 2");
        assertFails(umem("leaks", pid, "--allocator", "disk"), "has no allocator disk");

        Path file = directory.resolve("report.html");
        umem("report", pid, "-o", file).assertSuccess();
        assertThat(Files.readString(file))
                .contains(Server.class.getName() + ", process " + pid, "UMEM_DEBUG=guards,audit=2", "Not checked: ")
                .containsPattern("<summary><div class='row'><code>\\S+Server.load\\(");
    }

    @Test
    void growthShowsOnlyTheSiteThatGrows() {
        server.send("leak");
        assertThat(umem("leaks", pid, "--growth", "20ms").assertExitCode(1).out())
                .contains("Allocator 1 (net): in 20ms, a further ", "Server.respond(")
                .contains("Allocator 2 (quiet): no site grew in 20ms")
                .doesNotContain("Server.load(");
    }

    @Test
    void aProfileCountsBytesOrBlocksAndSaysWhenItHasNoStacks() throws IOException {
        Path file = directory.resolve("heap.collapsed");
        assertThat(umem("profile", pid, "-o", file).assertSuccess().err())
                .hasLineCount(1)
                .contains("Allocator 2 (quiet): no stacks");
        String load = Server.class.getName() + ".main;" + Server.class.getName() + ".load ";
        assertThat(Files.readAllLines(file)).contains(load + 65_536, "[umem_alloc_64] 64");

        umem("profile", pid, "--blocks", "-o", file).assertSuccess();
        assertThat(Files.readAllLines(file)).contains(load + 1);
        assertFails(umem("profile", pid, "--allocator=1", "-o", directory.resolve("no/such.pb.gz")), "cannot write");
    }

    @Test
    void verifySaysWhichChecksWereOff() {
        List<JsonObject> both = allocators(umem("verify", pid, "--json").assertSuccess());
        assertThat(both).extracting(each -> each.get("name").getAsString()).containsExactly("net", "quiet");
        assertThat(both.getFirst().getAsJsonArray("checksOff")).isEmpty();
        assertThat(umem("verify", pid, "--allocator=quiet").assertSuccess().out())
                .contains("no faults\n  Not checked: overruns (UMEM_DEBUG=guards); writes after a free");
    }

    @Test
    void theJarNeedsNoCheckout() throws Exception {
        Path module = ClassPath.of("umem-cli").getFirst();
        assumeTrue(Files.isRegularFile(module), "the build has not got as far as packaging");
        Files.copy(module.resolveSibling("umem.jar"), directory.resolve("umem.jar"));
        Files.writeString(directory.resolve("words.txt"), "to be or not to be");

        assertThat(jar(0, "-jar", "umem.jar", "profile", "" + pid, "--allocator=1"))
                .isEqualTo("umem-" + pid + ".pb.gz\n");
        assertThat(directory.resolve("umem-" + pid + ".pb.gz")).isNotEmptyFile();
        assertThat(jar(0, "-Dumem.options=strict,backend=mmap", "-jar", "umem.jar", "demo", "words.txt"))
                .startsWith("Indexed 6 words")
                .contains("on the mmap backend");
        assertThat(jar(3, "--limit-modules=java.se", "-jar", "umem.jar", "stat", "" + pid))
                .hasLineCount(1)
                .contains("takes a whole JDK");
    }

    private String jar(int status, String... args) throws Exception {
        List<String> command =
                new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java", "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(args));
        ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
        builder.environment().clear();
        Process process = builder.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isEqualTo(status);
        return output;
    }

    /** Holds one buffer for good, and once it is told to, leaks another every few milliseconds, up to a bound. */
    static final class Server {
        public static void main(String[] args) {
            ByteBufAllocator buffers =
                    new UmemByteBufAllocator(Umem.builder().name("net").build());
            Umem.builder().name("quiet").build().alloc(64);
            load(buffers);
            System.out.println("ready");
            IO.readln();
            for (int i = 0; i < 100_000; i++) {
                respond(buffers);
                LockSupport.parkNanos(2_000_000);
            }
        }

        private static void load(ByteBufAllocator buffers) {
            buffers.buffer(65_536);
        }

        private static void respond(ByteBufAllocator buffers) {
            ByteBufUtil.writeUtf8(buffers, "a response");
        }
    }
}
