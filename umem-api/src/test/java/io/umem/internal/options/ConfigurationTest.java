package io.umem.internal.options;

import static io.umem.internal.options.OptionList.DEBUG;
import static io.umem.internal.options.OptionList.LOGGING;
import static io.umem.internal.options.OptionList.OPTIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Settings;
import io.umem.internal.Settings.Debug;
import io.umem.internal.Settings.HeapFit;
import io.umem.internal.Settings.Logging;
import io.umem.internal.Settings.OnError;
import io.umem.internal.Settings.SizeEdit;
import io.umem.internal.Settings.SizeEdit.Action;
import io.umem.internal.os.MachineMemory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigurationTest {
    private static final Debug NO_DEBUG =
            new Debug(false, 0, 0, false, 0, Long.MAX_VALUE, 0, false, false, OnError.THROW, 0, 0);
    private static final Logging NO_LOGS = new Logging(0, 0, 0, 0);

    private final List<String> warnings = new ArrayList<>();

    private Configuration merge(OptionList list, String text) {
        return Configuration.merge("", List.of(new ListText(list, list.variable(), text)), warnings::add);
    }

    private Settings read(OptionList list, String text) {
        Configuration configuration = merge(list, text);
        configuration.finish();
        return configuration.settings();
    }

    @Test
    void defaults() {
        assertThat(read(OPTIONS, ""))
                .isEqualTo(new Settings(
                        "",
                        HeapFit.INSTANT,
                        1 << 20,
                        false,
                        MachineMemory.limit(),
                        true,
                        Duration.ofSeconds(10),
                        Runtime.getRuntime().availableProcessors(),
                        3,
                        true,
                        List.of(),
                        Settings.Jmx.ON,
                        NO_DEBUG,
                        NO_LOGS,
                        new Settings.Reporting(false, "", List.of())));
        assertThat(merge(OPTIONS, "").backend()).isEqualTo("sbrk");
    }

    @Test
    void everyOptionReachesTheSettings() {
        Settings settings = read(
                OPTIONS,
                "allocator=next,perthread_cache=0,max_memory=3g,reap_interval=0.25,concurrency=7,max_contention=9,"
                        + "nomagazines,size_add=24,size_clear,size_add=1k,size_add=48,size_remove=48,hugepages=never,jmx=off");

        List<SizeEdit> edits = List.of(
                new SizeEdit(Action.ADD, 24),
                new SizeEdit(Action.CLEAR, 0),
                new SizeEdit(Action.ADD, 1024),
                new SizeEdit(Action.ADD, 48),
                new SizeEdit(Action.REMOVE, 48));
        assertThat(settings)
                .isEqualTo(new Settings(
                        "",
                        HeapFit.NEXT,
                        0,
                        true,
                        3L << 30,
                        false,
                        Duration.ofMillis(250),
                        7,
                        9,
                        false,
                        edits,
                        Settings.Jmx.OFF,
                        NO_DEBUG,
                        NO_LOGS,
                        settings.reporting()));
        assertThat(settings.reporting().options())
                .containsExactly("UMEM_OPTIONS=allocator=next,perthread_cache=0,max_memory=3g,hugepages=never,"
                        + "reap_interval=0.25,concurrency=7,max_contention=9,nomagazines,size_add=24 1k 48,"
                        + "size_remove=48,size_clear,jmx=off");
        assertThat(warnings).singleElement().asString().contains("max_contention=9", "no effect");
    }

    @Test
    void everyDebugItemReachesTheSettings() {
        String items = "audit=30,contents=64,lite,firewall=8k,maxverify=1k,mtbf=5,checknull,verbose,noabort,"
                + "quarantine=1m,sample=4k";

        assertThat(read(DEBUG, items).debug())
                .isEqualTo(new Debug(true, 30, 64, true, 8192, 1024, 5, true, true, OnError.LOG, 1 << 20, 4096));
        assertThat(warnings).singleElement().asString().contains("contents=64", "no effect");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "guards; true; 0; 0; 0; 0",
                "audit; true; 15; 0; 0; 0",
                "audit=; true; 15; 0; 0; 0",
                "audit=many; true; 15; 0; 0; 1",
                "audit=1000000; true; 15; 0; 0; 1",
                "contents; false; 0; 256; 0; 1",
                "contents=lots; false; 0; 256; 0; 1",
                "default; true; 15; 256; 0; 0",
                "default,audit=40; true; 40; 256; 0; 0",
                "sample; false; 0; 0; 524288; 0",
                "sample,sample=0; false; 0; 0; 0; 0"
            })
    void omittedAndImpliedValues(String items, boolean guards, int frames, int contents, long sample, int warned) {
        assertThat(read(DEBUG, items).debug())
                .extracting(Debug::guards, Debug::auditFrames, Debug::contentsBytes, Debug::sample)
                .containsExactly(guards, frames, contents, sample);
        assertThat(warnings).hasSize(warned);
    }

    @Test
    void theLastOfAbortAndNoabortWins() {
        assertThat(read(DEBUG, "noabort,abort").debug().onError()).isEqualTo(OnError.ABORT);
        assertThat(read(DEBUG, "abort,noabort").debug().onError()).isEqualTo(OnError.LOG);
    }

    @Test
    void aFirewallOfZeroCoversEveryBlock() {
        assertThat(read(DEBUG, "firewall=0").debug().firewall()).isEqualTo(1);
    }

    @Test
    void logsAreOffWithZeroOrABadSize() {
        assertThat(read(LOGGING, "transaction,contents=1m,fail=0,slab=big").logging())
                .isEqualTo(new Logging(65536, 1 << 20, 0, 0));
        assertThat(read(LOGGING, "fail=1k,slab=2k").logging()).isEqualTo(new Logging(0, 0, 1024, 2048));
        assertThat(warnings)
                .filteredOn(line -> !line.contains("no effect"))
                .singleElement()
                .asString()
                .contains("slab=big");
    }

    @ParameterizedTest
    @CsvSource({
        "5b, 5",
        "5k, 5120",
        "5KB, 5120",
        "5KiB, 5120",
        "5M, 5242880",
        "5gb, 5368709120",
        "5TiB, 5497558138880",
        "8388607t, 9223370937343148032",
        "9223372036854775807, 9223372036854775807"
    })
    void sizesArePowersOf1024(String size, long bytes) {
        assertThat(read(OPTIONS, "max_memory=" + size).maxMemory()).isEqualTo(bytes);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "MAX_MEMORY=2M,Allocator=FIRST",
                "  max_memory = 2m ,\tallocator= first ",
                ",,max_memory=2m, ,allocator=first,",
                "\"max_memory=2m,allocator=first\"",
                "'max_memory=2m,allocator=first'\r",
                "max_memory=2m,allocator=first\r\n",
                "max_memory=1m,allocator=best,max_memory=2m,allocator=first"
            })
    void layoutDoesNotMatter(String items) {
        assertThat(read(OPTIONS, items)).isEqualTo(read(OPTIONS, "max_memory=2m,allocator=first"));
        assertThat(warnings).isEmpty();
    }

    @Test
    void theLocaleDoesNotMatter() {
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.of("tr"));
        try {
            assertThat(read(OPTIONS, "ALLOCATOR=FIRST,MAX_MEMORY=1KIB,REAP_INTERVAL=1.5"))
                    .extracting(Settings::fit, Settings::maxMemory, Settings::reapInterval)
                    .containsExactly(HeapFit.FIRST, 1024L, Duration.ofMillis(1500));
        } finally {
            Locale.setDefault(before);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "max_memory",
                "max_memory=0",
                "max_memory=-1",
                "max_memory=1.5",
                "max_memory=k",
                "max_memory=1kk",
                "max_memory=8388608t",
                "max_memory=16777217t",
                "max_memory=18446744073709551617",
                "concurrency=0",
                "concurrency=1025",
                "max_contention=4294967297",
                "reap_interval=.",
                "reap_interval=NaN",
                "reap_interval=1.2.3",
                "reap_interval=0.0000001",
                "reap_interval=18446744074",
                "nomagazines=maybe",
                "size_add=0",
                "size_add=129k",
                "sbrk_pagesize=3m",
                "backend=",
                "=1"
            })
    void aBadItemIsIgnoredWithOneWarningThatNamesIt(String item) {
        assertThat(read(OPTIONS, "max_memory=1g," + item + "," + item)).isEqualTo(read(OPTIONS, "max_memory=1g"));
        assertThat(warnings)
                .singleElement()
                .asString()
                .startsWith("UMEM_OPTIONS: ")
                .contains(item);
    }

    @ParameterizedTest
    @CsvSource({
        "OPTIONS, max_memroy=1g, did you mean max_memory?",
        "OPTIONS, perthread=0, did you mean perthread_cache?",
        "OPTIONS, allocator=bset, did you mean allocator=best?",
        "OPTIONS, max_memory=1x, expected max_memory=SIZE",
        "OPTIONS, guards, guards belongs in UMEM_DEBUG",
        "DEBUG, gaurds, did you mean guards?",
        "DEBUG, transaction, transaction belongs in UMEM_LOGGING",
        "LOGGING, slabs, did you mean slab?"
    })
    void aWarningGivesTheNearestSpelling(OptionList list, String item, String advice) {
        assertThat(read(list, item)).isEqualTo(read(list, ""));
        assertThat(warnings).singleElement().asString().contains(item, advice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            pool_dir=/a;/b,jmx=off         | /a;/b
            pool_dir=C:\\a;D:\\b;jmx=off     | C:\\a;D:\\b
            pool_dir=/a;pool_sync;jmx=off  | /a
            pool_dir=/a;d/b:strict;jmx=off | /a
            pool_dir=/a;jmx\t=off          | /a
            "pool_dir=","jmx=off"          | ``
            pool_dir=/d1,2nd_tier,jmx=off  | /d1
            pool_dir=16,000,jmx=off        | 16,000
            "jmx=off,pool_dir="a b""       | "a b"
            "jmx=off","pool_dir=a b"       | a b
            """)
    void aBackendGetsItsValueAsItWasWritten(String list, String value) {
        Configuration options = merge(OPTIONS, list);

        assertThat(options.get("pool_dir")).hasValue(value);
        assertThat(options.settings().jmx()).isEqualTo(Settings.Jmx.OFF);
    }

    @Test
    void aBackendReadsItemsOfItsOwn() {
        Configuration options =
                merge(OPTIONS, "Pool_File=/Data/a=b,pool_sync,pool_size=2k,pool_step=x,pool_nmae=a,max_memory=1m");

        assertThat(options.get("POOL_FILE")).hasValue("/Data/a=b");
        assertThat(options.get("pool_sync")).hasValue("");
        assertThat(options.get("pool_name")).isEmpty();
        assertThat(options.size("pool_size")).hasValue(2048);
        assertThat(options.size("pool_step")).isEmpty();
        assertThat(options.size("pool_step")).isEmpty();
        assertThat(options.size("max_memory")).hasValue(1 << 20);
        assertThat(options.size("sbrk_minalloc")).isEmpty();
        options.finish();

        assertThat(warnings)
                .satisfiesExactly(
                        first -> assertThat(first).contains("pool_step=x", "expected a size"),
                        second -> assertThat(second).contains("pool_nmae", "did you mean pool_name?"));
    }
}
