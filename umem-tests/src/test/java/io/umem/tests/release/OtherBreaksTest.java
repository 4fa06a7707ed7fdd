package io.umem.tests.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.internal.EnvironmentReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.MBeanOperationInfo;
import jdk.jfr.Event;
import jdk.jfr.EventType;
import jdk.jfr.Name;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The guard objects to each break of an option, a command or an output, and lets them grow. */
class OtherBreaksTest {
    @Test
    void options() {
        Facts released = OptionFacts.survey();
        assertThat(optionsReading("nomagazines", "unknown").breaksOf(released))
                .containsExactly("gone: UMEM_OPTIONS nomagazines means on");
        assertThat(optionsReading("jmx=off", "jmx=unknown").breaksOf(released))
                .containsExactly("gone: UMEM_OPTIONS jmx=off means off");
        assertThat(optionsReading("audit", "audit=3").breaksOf(released))
                .containsExactly("gone: UMEM_DEBUG audit means 15");
        assertThat(OptionFacts.survey((variables, _) -> EnvironmentReport.of("", variables, new Properties()))
                        .breaksOf(released))
                .contains("gone: UMEM_DEBUG is also the property umem.debug");
    }

    /** Surveys a parser that takes one item for another. */
    private static Facts optionsReading(String item, String as) {
        return OptionFacts.survey((variables, properties) -> {
            Map<String, String> changed = new HashMap<>(variables);
            changed.replaceAll((_, value) -> value.equals(item) ? as : value);
            return EnvironmentReport.of("", changed, properties);
        });
    }

    @Command(name = "x")
    static class Released {
        @Command
        void stat(@Option(names = {"-j", "--json"}) boolean json, @Option(names = "--unit") TimeUnit unit) {}

        @Command
        void reap() {}
    }

    @Command(name = "x")
    static class Grown extends Released {
        @Option(names = "--quiet")
        boolean quiet;

        @Command
        void top(@Parameters long pid) {}
    }

    @Command(name = "x")
    static class Broken {
        @Command
        void stat(
                @Option(names = "--json") String json,
                @Option(names = "--unit") Thread.State unit,
                @Parameters long pid) {}
    }

    @Test
    void commands() {
        Facts released = CommandFacts.survey(Released.class);
        assertThat(CommandFacts.survey(Grown.class).breaksOf(released)).isEmpty();
        assertThat(CommandFacts.survey(Broken.class).breaksOf(released))
                .contains(
                        "gone: x reap",
                        "gone: x stat -j",
                        "gone: x stat --unit may be days",
                        "new: x stat --json demands a value",
                        "new: x stat demands argument 0");
    }

    @Test
    void jsonFields() {
        Facts released = json("{id: 1, caches: [{name: 'a', source: null}]}");
        assertThat(json("{id: 2, more: 0, caches: [{name: 'b', source: 'c'}]}").breaksOf(released))
                .isEmpty();
        assertThat(json("{id: '1', caches: [{name: 'a'}]}").breaksOf(released))
                .containsExactly("gone: stat $.caches[].source", "gone: stat $.id is a number");
    }

    private static Facts json(String text) {
        Facts facts = new Facts();
        OutputFacts.addJson("stat", text, facts);
        return facts;
    }

    @Test
    void beanMembers() {
        Facts released = bean("Used", "long", "reap");
        assertThat(bean("Used", "long", "reap").breaksOf(released)).isEmpty();
        assertThat(bean("InUse", "long", "reap").breaksOf(released)).containsExactly("gone: attribute Used: long");
        assertThat(bean("Used", "int", "trim").breaksOf(released))
                .containsExactly("gone: attribute Used: long", "gone: operation reap(): void");
    }

    private static Facts bean(String attribute, String type, String operation) {
        MBeanAttributeInfo[] attributes = {new MBeanAttributeInfo(attribute, type, "", true, false, false)};
        MBeanOperationInfo[] operations = {new MBeanOperationInfo(operation, "", null, "void", MBeanOperationInfo.INFO)
        };
        Facts facts = new Facts();
        OutputFacts.addBean(new MBeanInfo("Bean", "", attributes, null, operations, null), facts);
        return facts;
    }

    @Name("x.Reap")
    static class Reaping extends Event {
        long bytes;
    }

    @Name("x.Reap")
    static class GrownReap extends Reaping {
        int more;
    }

    @Name("x.Reap")
    static class NarrowedReap extends Event {
        int bytes;
    }

    @Name("x.Trim")
    static class RenamedReap extends Reaping {}

    @Test
    void events() {
        Facts released = event(Reaping.class);
        assertThat(event(GrownReap.class).breaksOf(released)).isEmpty();
        assertThat(event(NarrowedReap.class).breaksOf(released)).containsExactly("gone: x.Reap has bytes: long");
        assertThat(event(RenamedReap.class).breaksOf(released)).contains("gone: x.Reap");
    }

    private static Facts event(Class<? extends Event> type) {
        Facts facts = new Facts();
        OutputFacts.addEvent(EventType.getEventType(type), facts);
        return facts;
    }

    @Test
    void theBaselineMovesOnlyWhenAskedAndNeverPastABreak(@TempDir Path directory) throws IOException {
        Path released = Files.writeString(directory.resolve("released"), "a\n");
        Path found = directory.resolve("found");
        assertThatThrownBy(() -> ReleaseTest.check(released, found, false)).hasMessageEndingWith("gone: a");
        Files.writeString(found, "b\n");
        assertThatThrownBy(() -> ReleaseTest.check(released, found, true)).hasMessageEndingWith("gone: a");

        Files.writeString(found, "a\nb\n");
        ReleaseTest.check(released, found, false);
        assertThat(released).hasContent("a");
        ReleaseTest.check(released, found, true);
        assertThat(released).hasContent("a\nb");
    }
}
