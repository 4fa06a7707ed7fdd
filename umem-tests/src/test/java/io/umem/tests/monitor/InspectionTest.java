package io.umem.tests.monitor;

import static io.umem.tests.monitor.Cli.allocators;
import static io.umem.tests.monitor.Cli.assertFails;
import static io.umem.tests.monitor.Cli.umem;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.RunningJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each command against one running {@link Patient}. */
class InspectionTest {
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}&&[^\n]]");

    private static RunningJvm patient;
    private static long pid;
    private static long object;
    private static long freed;

    @BeforeAll
    static void startPatient() {
        patient = Cli.target(Patient.class)
                .flags("-XX:+EnableDynamicAgentLoading", "-XX:-UsePerfData")
                .start();
        pid = patient.pid();
        object = Long.parseLong(patient.readLine());
        freed = Long.parseLong(patient.readLine());
    }

    @AfterAll
    static void thePatientPrintedNothingAndEndsAsUsual() {
        try (RunningJvm ending = patient) {
            assertThat(ending.finish().assertSuccess().err()).isEmpty();
        }
    }

    @Test
    void statShowsEveryAllocator() {
        assertThat(umem("stat", pid).assertSuccess().out())
                .contains("Allocator 1: ", "from sbrk", "Allocator 2: ", "from mmap", "\narena ", "\nthread ")
                .contains("alert('cache')")
                .doesNotContainPattern(UNPRINTABLE);
    }

    @Test
    void jsonKeepsNamesExactly() {
        List<JsonObject> both = allocators(umem("stat", pid, "--json").assertSuccess());
        assertThat(both).extracting(each -> each.get("id").getAsInt()).containsExactly(1, 2);
        assertThat(both.getFirst().getAsJsonArray("caches"))
                .extracting(cache -> cache.getAsJsonObject().get("name").getAsString())
                .contains(Patient.CACHE.replace('\ud800', '?'));

        JsonObject block = allocators(umem("whatis", pid, object + 5, "--json").assertSuccess())
                .getFirst()
                .getAsJsonObject("block");
        assertThat(block.get("address").getAsString()).isEqualTo("0x" + Long.toHexString(object));
        JsonObject trace = block.getAsJsonObject("allocatedBy");
        assertThat(trace.get("threadName").getAsString()).isEqualTo(Patient.THREAD);
        assertThat(trace.getAsJsonArray("stack").get(0).getAsString()).contains(Patient.METHOD);
    }

    @Test
    void whatisSaysWhoLastTouchedABlock() {
        assertThat(umem("whatis", pid, "0x" + Long.toHexString(freed + 7))
                        .assertSuccess()
                        .out())
                .contains("+7, in a block of 300 bytes", "which is free", "last freed by", "Patient.main(Patient.java:")
                .doesNotContainPattern(UNPRINTABLE);
        assertThat(umem("whatis", pid, "16").assertExitCode(1).out()).contains("0x10 is in no block");
    }

    @Test
    void leaksCanBeAskedOfOneAllocator() {
        assertThat(umem("leaks", pid, "--allocator", 2).assertSuccess().out())
                .isEqualTo("Allocator 2: no blocks outstanding\n");
        assertFails(umem("leaks", pid, "--allocator", 3), "has no allocator 3");
    }

    @Test
    void verifyFindsAnOverrun() {
        assertThat(umem("verify", pid).assertSuccess().out()).contains("Allocator 1: no faults");
        patient.send("overrun");
        patient.readLine();
        assertThat(umem("verify", pid).assertExitCode(1).out())
                .contains("Allocator 1: 1 fault", "REDZONE", "Patient.main(", "Allocator 2: no faults")
                .doesNotContainPattern(UNPRINTABLE);
        patient.send("mend");
        patient.readLine();
    }

    @Test
    void logShowsEntriesOrHowToGetThem() {
        assertThat(umem("log", pid).assertSuccess().out())
                .containsPattern("free +0x" + Long.toHexString(freed) + " +300 .*Patient.main")
                .contains("Allocator 2: the transaction log is off", "UMEM_LOGGING=transaction")
                .doesNotContainPattern(UNPRINTABLE);
        assertThat(umem("log", pid, "contents").assertSuccess().out()).contains("676f6e6500");
    }

    @Test
    void reapGivesMemoryBack() {
        JsonObject reaped = allocators(
                        umem("reap", pid, "--allocator=2", "--json").assertSuccess())
                .getFirst();
        assertThat(reaped.get("committedBytes").getAsLong())
                .isLessThan(reaped.get("committedBytesBefore").getAsLong());
    }

    @Test
    void theReportIsSelfContainedAndNamesStayText(@TempDir Path directory) throws IOException {
        Path file = directory.resolve("report.html");
        assertThat(umem("report", pid, "-o", file).assertSuccess().out()).isEqualTo(file + "\n");
        String page = Files.readString(file);
        assertThat(page)
                .contains("Allocator 1", "Allocator 2", "Committed", "Heap map", "<div title='0x", "Patient.main(")
                .contains(
                        "&lt;script&gt;alert(&#39;cache&#39;)",
                        "&#39; onmouseover=&#39;alert(&quot;method&quot;)&amp;lt")
                .doesNotContain("<script", "<img", "onmouseover='", "<link", "url(", "http:", "https:")
                .doesNotContainPattern(UNPRINTABLE);
        assertFails(umem("report", pid, "-o", directory.resolve("no/such.html")), "cannot write");
    }

    @ParameterizedTest
    @CsvSource({"r.txt,umem leaks", "r.pb.gz,umem profile", "r.HTM,", "r,"})
    void theReportIsHtmlUnderAnyNameAndWarnsOfOneThatMisleads(String name, String advice, @TempDir Path directory) {
        Path file = directory.resolve(name);
        ChildJvm.Result result = umem("report", pid, "-o", file).assertSuccess();

        assertThat(result.out()).isEqualTo(file + "\n");
        assertThat(file).content().startsWith("<!doctype html>");
        if (advice == null) {
            assertThat(result.err()).isEmpty();
        } else {
            assertThat(result.err()).hasLineCount(1).contains(file + " is an HTML page", advice);
        }
    }
}
