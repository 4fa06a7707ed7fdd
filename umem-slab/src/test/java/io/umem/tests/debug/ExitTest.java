package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.tests.support.ChildJvm;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a program that knows nothing of debugging says as it ends. */
class ExitTest {
    private static final String NAME = "<b>cache\033";

    @TempDir
    Path directory;

    private static ChildJvm sloppy(String debug) {
        return ChildJvm.of(Sloppy.class).env("UMEM_DEBUG", debug);
    }

    @Test
    void guardsReportEachFaultOnceAtCloseAndAtExit() {
        for (ChildJvm child : List.of(sloppy("default"), sloppy("guards"))) {
            List<String> lines = child.run().assertSuccess().err().lines().toList();
            assertThat(lines)
                    .filteredOn(line -> line.startsWith("umem: ") && !line.contains("closed with"))
                    .map(line -> line.replaceFirst(" at 0x.*", ""))
                    .containsExactlyInAnyOrder(
                            "umem: allocator \"<b>cache\\u001b\" at close: 2 faults",
                            "umem: REDZONE",
                            "umem: MODIFIED_AFTER_FREE",
                            "umem: allocator \"global\" at exit: 2 faults",
                            "umem: REDZONE",
                            "umem: MODIFIED_AFTER_FREE");
            assertThat(lines).noneMatch(line -> line.contains("outstanding, from") || line.contains("\033"));
        }
    }

    @Test
    void damageReachesStandardErrorWhateverTheLogDoes() {
        assertThat(sloppy("global:guards").withLogback().run().assertSuccess().err())
                .contains("at exit: 2 faults", "\numem: REDZONE at", "\nERROR io.umem: REDZONE at");
    }

    @Test
    void leaksAreListedByStackAndAbortFailsTheRun() {
        assertThat(sloppy("global:leaks,global:abort").run().assertExitCode(134).err())
                .containsPattern("umem: allocator \"global\" at exit: 2.9 KiB in 4 blocks outstanding, from 2 sites\n\n"
                        + "  2.9 KiB in 3 blocks of \\S+\n    at \\S+Sloppy.leak\\(ExitTest.java:\\d+\\)");
    }

    @Test
    void aProgramThatSamplesIsNotToldToTurnSamplingOn() throws IOException {
        for (String name : List.of("heap.txt", "heap.html")) {
            Path file = directory.resolve(name);
            String err = sloppy("sample=1000t,leaks,report=" + file)
                    .run()
                    .assertSuccess()
                    .err();

            assertThat(List.of(err, Files.readString(file)))
                    .allSatisfy(text -> assertThat(text)
                            .contains("None of them was sampled.", "a smaller sample=SIZE")
                            .doesNotContain("audit or sample."));
        }
    }

    @Test
    void aSoundProgramSaysNothingAndOneWithNoDebuggingHasNoHook() {
        String opens = "--add-opens=java.base/java.lang=ALL-UNNAMED";
        assertThat(ChildJvm.of(Hooks.class).flags(opens).run())
                .isEqualTo(new ChildJvm.Result(0, "none: 0\nlite,sample: 0\nleaks: 1\nclosed: 0\n", ""));
    }

    @Test
    void theReportOpensWithWhatIsWrongAndCoversEveryAllocator() throws IOException {
        String err = sloppy("report=" + directory.resolve("new/heap-%p.html"))
                .env("UMEM_OPTIONS", "max_memory=1.5g")
                .args("secret")
                .run()
                .assertSuccess()
                .err();

        Path file;
        try (Stream<Path> files = Files.list(directory.resolve("new"))) {
            file = files.findFirst().orElseThrow();
        }
        assertThat(file.getFileName().toString()).matches("heap-\\d+\\.html");
        assertThat(err).containsOnlyOnce("umem: wrote " + file);
        assertThat(Files.readString(file))
                .containsSubsequence(
                        Sloppy.class.getName() + ", process ",
                        "Allocator 2 (&lt;b&gt;cache\\u001b)",
                        "2 faults",
                        "1 earlier error",
                        "DOUBLE_FREE",
                        "Allocator 1 (global)",
                        "2 faults",
                        "UMEM_OPTIONS=max_memory=1536m",
                        "Committed",
                        "Flame graph",
                        "Sloppy.leak: 2.9 KiB in 3 blocks")
                .doesNotContain("<b>cache", "\033", "secret");
    }

    @Test
    void theExtensionChoosesTheFormat() throws IOException {
        Path stacks = directory.resolve("heap.collapsed");
        Path pprof = directory.resolve("heap.PB.GZ");
        Path text = directory.resolve("heap.txt");
        sloppy("sample=1,report=" + stacks + ",global:report=" + pprof).run().assertSuccess();
        String err = sloppy("global:report=" + text + ",report=" + stacks + "/beneath/a/file.txt")
                .run()
                .assertSuccess()
                .err();

        assertThat(Files.readAllLines(stacks)).anyMatch(line -> line.matches("\\S+Sloppy.main;.*Sloppy.leak 3000"));
        try (InputStream in = new GZIPInputStream(Files.newInputStream(pprof))) {
            assertThat(new String(in.readAllBytes(), StandardCharsets.ISO_8859_1))
                    .contains("inuse_space", "Sloppy.leak", "global");
        }
        assertThat(Files.readString(text)).containsSubsequence("(global)", "2 faults", "REDZONE", "Sloppy.leak(");
        assertThat(err).contains("umem: cannot write " + stacks, "at close: 2 faults");
    }

    @Test
    void anErrorStaysInTheFileHoweverManyAllocatorsLeakLaterAndHoweverTheySpellItsName() throws IOException {
        assertAnErrorStays(directory + "/.");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void itAlsoStaysIfTheyReachTheFileThroughALink() throws IOException {
        assertAnErrorStays(
                Files.createSymbolicLink(directory.resolve("link"), directory).toString());
    }

    private void assertAnErrorStays(String otherSpelling) throws IOException {
        ChildJvm.of(Many.class).args(directory.toString(), otherSpelling).run().assertSuccess();

        assertThat(Files.readString(directory.resolve("heap.txt"))).contains("REDZONE", "(leaker69)");
    }

    @Test
    void abortAtExitComesAfterEveryAllocatorsLeaks() {
        ChildJvm.Result result = ChildJvm.of(DamagedThenLeaky.class)
                .env("UMEM_DEBUG", "leaks,abort")
                .run();

        assertThat(result.assertExitCode(134).err()).containsSubsequence("allocator \"leaky\" at exit", "REDZONE");
    }

    static final class DamagedThenLeaky {
        public static void main(String[] args) {
            overrun(Umem.builder().build());
            Sloppy.leak(Umem.builder().name("leaky").build());
        }
    }

    @Test
    void anExitWaitsForTheReportOfACloseThatIsUnderWay() {
        ChildJvm.of(ClosingAtExit.class).env("UMEM_DEBUG", "leaks,abort").run().assertExitCode(134);
    }

    /** Exits when the close prints its first line, and goes on with that only once the hook waits, or the JVM has halted. */
    static final class ClosingAtExit {
        public static void main(String[] args) {
            Umem umem = Umem.builder().build();
            overrun(umem);
            System.setErr(new PrintStream(OutputStream.nullOutputStream()) {
                @Override
                public void println(String line) {
                    System.setErr(System.out);
                    new Thread(() -> System.exit(0)).start();
                    while (Thread.getAllStackTraces().values().stream()
                            .flatMap(Arrays::stream)
                            .noneMatch(frame -> frame.getMethodName().equals("conclude"))) {
                        Thread.onSpinWait();
                    }
                }
            });
            umem.close();
        }
    }

    private static void overrun(Umem umem) {
        umem.segment(umem.alloc(5), 6).fill((byte) 1);
    }

    static final class Many {
        public static void main(String[] args) {
            try (Umem umem = Umem.builder()
                    .debug("guards,report=" + args[1] + "/heap.txt")
                    .build()) {
                Sloppy.misuse(umem);
            }
            for (int i = 0; i < 70; i++) {
                try (Umem umem = Umem.builder()
                        .name("leaker" + i)
                        .debug("report=" + args[0] + "/heap.txt")
                        .build()) {
                    Sloppy.leak(umem);
                }
            }
        }
    }

    /** Leaks, overruns and writes after a free, in the global allocator and in one that it closes. */
    static final class Sloppy {
        public static void main(String[] args) {
            misuse(Umem.global());
            try (Umem umem = Umem.builder().name(NAME).build()) {
                long twice = umem.alloc(1 << 20);
                umem.free(twice, 1 << 20);
                try {
                    umem.free(twice, 1 << 20);
                } catch (UmemException swallowed) {
                    misuse(umem);
                }
            }
        }

        private static void misuse(Umem umem) {
            leak(umem);
            long overrun = umem.alloc(10);
            long stale = umem.alloc(200);
            umem.segment(overrun, 11).set(JAVA_BYTE, 10, (byte) 1);
            umem.free(stale, 200);
            umem.segment(stale, 200).set(JAVA_BYTE, 5, (byte) 1);
        }

        private static void leak(Umem umem) {
            for (int i = 0; i < 3; i++) {
                umem.alloc(1000);
            }
        }
    }

    static final class Hooks {
        public static void main(String[] args) throws ReflectiveOperationException {
            for (String debug : List.of("none", "lite,sample", "leaks")) {
                try (Umem umem = Umem.builder().options("jmx=off").debug(debug).build()) {
                    umem.free(umem.alloc(100), 100);
                    System.out.println(debug + ": " + hooks());
                }
            }
            System.out.println("closed: " + hooks());
        }

        private static long hooks() throws ReflectiveOperationException {
            var hooks = Class.forName("java.lang.ApplicationShutdownHooks").getDeclaredField("hooks");
            hooks.setAccessible(true);
            return ((java.util.Map<?, ?>) hooks.get(null)).size();
        }
    }
}
