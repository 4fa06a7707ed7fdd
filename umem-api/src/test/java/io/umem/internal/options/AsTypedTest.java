package io.umem.internal.options;

import static io.umem.internal.options.OptionList.DEBUG;
import static io.umem.internal.options.OptionList.LOGGING;
import static io.umem.internal.options.OptionList.OPTIONS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.umem.internal.Settings;
import io.umem.internal.os.MachineMemory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Options as people type them: each is read as it was meant, or refused with its cause. */
class AsTypedTest {
    private final List<String> warnings = new ArrayList<>();

    private Configuration read(String name, ListText... sources) {
        Configuration configuration = Configuration.merge(name, List.of(sources), warnings::add);
        configuration.finish();
        return configuration;
    }

    private Settings read(OptionList list, String text) {
        return read("", env(list, text == null ? "" : text)).settings();
    }

    private static ListText env(OptionList list, String text) {
        return new ListText(list, list.variable(), text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            OPTIONS | max_memory=1.5g                  | max_memory=1610612736
            OPTIONS | max_memory=1.125g                | max_memory=1152m
            OPTIONS | max_memory=.5G                   | max_memory=512m
            OPTIONS | max_memory=0.1m                  | max_memory=104857
            OPTIONS | max_memory=512Mi                 | max_memory=512m
            OPTIONS | max_memory=2Gi                   | max_memory=2g
            OPTIONS | max_memory=1.5 GiB               | max_memory=1536m
            OPTIONS | max_memory=8192b                 | max_memory=8k
            OPTIONS | max_memory=1_000_000             | max_memory=1000000
            OPTIONS | max_memory="2g",jmx="off"        | max_memory=2g,jmx=off
            OPTIONS | "max_memory=2g","jmx=off"        | max_memory=2g,jmx=off
            OPTIONS | max_memory=2g;jmx=off;           | max_memory=2g,jmx=off
            OPTIONS | max_contention=1_000             | max_contention=1000
            OPTIONS | reap_interval=500ms              | reap_interval=0.5
            OPTIONS | reap_interval=30S                | reap_interval=30
            OPTIONS | reap_interval=1.5m               | reap_interval=90
            OPTIONS | reap_interval=1h                 | reap_interval=3600
            OPTIONS | reap_interval=off                | reap_interval=0
            OPTIONS | perthread_cache=false            | perthread_cache=0
            OPTIONS | jmx=false                        | jmx=off
            OPTIONS | jmx=No                           | jmx=off
            OPTIONS | jmx=0                            | jmx=off
            OPTIONS | jmx=off,jmx=1                    | jmx=on
            OPTIONS | jmx=off,jmx=TRUE                 | jmx=on
            OPTIONS | hugepages=off                    | hugepages=never
            OPTIONS | nomagazines=yes                  | nomagazines
            OPTIONS | nomagazines,nomagazines=0        |
            OPTIONS | size_clear,size_add=24,size_clear=0 | size_add=24
            OPTIONS | size_clear=no                    |
            DEBUG   | off                              |
            DEBUG   | 0                                |
            DEBUG   | FALSE                            |
            DEBUG   | default,abort,off,lite           | lite
            DEBUG   | guards=1;lite=true               | guards,lite
            DEBUG   | audit=on                         | audit=15
            DEBUG   | audit,audit=0                    |
            DEBUG   | guards,audit,audit=off           | guards
            DEBUG   | audit,guards=off                 |
            DEBUG   | default,default=no               |
            DEBUG   | firewall=0,firewall=off          |
            DEBUG   | abort,abort=off                  |
            DEBUG   | sample=yes                       | sample=512k
            DEBUG   | leaks                            | audit,leaks
            DEBUG   | report=a.html                    | audit,report=a.html
            LOGGING | transaction=yes,fail=on,slab=no  | transaction=64k,fail=64k
            LOGGING | transaction,off                  |
            """)
    void isReadAsMeant(OptionList list, String typed, String meant) {
        assertThat(read(list, typed)).isEqualTo(read(list, meant));
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\ufeffmax_memory=2g,jmx=off",
                "max_memory=2\u00a0g,\u00a0jmx=off",
                "max_memory=2g\r\njmx=off\r\n",
                "max_memory=2g\rjmx=off"
            })
    void pastedTextIsReadToo(String typed) {
        assertThat(read(OPTIONS, typed)).isEqualTo(read(OPTIONS, "max_memory=2g,jmx=off"));
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            OPTIONS | max_memory=16,000,000      | cannot hold a comma
            OPTIONS | max_memory=16, 000, 000    | cannot hold a comma
            OPTIONS | max_memory=1,5g            | cannot hold a comma
            OPTIONS | reap_interval=0,5          | cannot hold a comma
            DEBUG   | mtbf=1,000                 | cannot hold a comma
            OPTIONS | max_memory=2.048m          | thousands or a fraction
            OPTIONS | max_memory=0.5             | needs a unit, as in 1.5g or 50%
            OPTIONS | max_memory=512             | 512 bytes, too few for any allocation; did you mean max_memory=512m?
            OPTIONS | max_memory=150%            | a share up to 100%)
            OPTIONS | max_memory=0%              | a share up to 100%)
            OPTIONS | max_memory=off             | expected max_memory=SIZE
            OPTIONS | max_memory=1__0m           | expected max_memory=SIZE
            OPTIONS | max_memory=1g jmx=off      | separated by commas
            OPTIONS | max_memory:2g              | did you mean max_memory=2g?
            OPTIONS | maxMemory=2g               | did you mean max_memory?
            OPTIONS | cache.max_memory=2g        | did you mean cache:max_memory?
            OPTIONS | perthread_cache=0.0001k    | expected perthread_cache=SIZE
            OPTIONS | reap_interval=5d           | expected reap_interval=SECONDS
            OPTIONS | mmap                       | did you mean backend=mmap?
            OPTIONS | best                       | did you mean allocator=best?
            OPTIONS | leaks                      | leaks belongs in UMEM_DEBUG
            OPTIONS | gaurds                     | did you mean guards, in UMEM_DEBUG?
            DEBUG   | max_memory=1g              | max_memory belongs in UMEM_OPTIONS
            DEBUG   | true                       | did you mean default?
            OPTIONS | max_memory=2g strict       | separated by commas, not by spaces
            DEBUG   | quarantine=64m Audit       | separated by commas, not by spaces
            DEBUG   | guards audit               | separated by commas
            DEBUG   | guards=maybe               | with =on or =off
            DEBUG   | report=heap.xml            | ends in .html, .txt, .pb.gz or .collapsed
            """)
    void isIgnoredWithItsCause(OptionList list, String typed, String cause) {
        assertThat(read(list, typed)).isEqualTo(read(list, ""));
        assertThat(warnings).singleElement().asString().contains("ignoring", '"' + typed + '"', cause);
    }

    @ParameterizedTest
    @CsvSource({"OPTIONS, jmx=maybe", "OPTIONS, allocator=random", "OPTIONS, fast", "DEBUG, none_such", "DEBUG, x"})
    void nothingFarIsSuggested(OptionList list, String typed) {
        read(list, typed);
        assertThat(warnings).singleElement().asString().contains(typed).doesNotContain("did you mean");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LOGGING | contents                       | "contents" has no effect without UMEM_DEBUG=audit,contents
            DEBUG   | audit,contents                 | "contents" has no effect without UMEM_LOGGING=contents
            DEBUG   | maxverify=1k                   | "maxverify=1k" has no effect without guards or quarantine
            OPTIONS | backend=mmap,sbrk_minalloc=1m  | "sbrk_minalloc=1m" has no effect with backend=mmap
            OPTIONS | nomagazines,perthread_cache=1m | "perthread_cache=1m" has no effect with nomagazines
            LOGGING | fail=1                         | is a log of 1 byte; did you mean fail=on?
            OPTIONS | max_memory=8192                | is only 8192 bytes; did you mean max_memory=8192m?
            OPTIONS | max_memory=1k                  | is only 1024 bytes, too few for any allocation
            """)
    void isKeptButDoubted(OptionList list, String typed, String doubt) {
        assertThat(read(list, typed)).isNotEqualTo(read(list, ""));
        assertThat(warnings).singleElement().asString().endsWith(doubt);
    }

    @Test
    void itemsThatHaveEachOtherAreNotDoubted() {
        read("", env(DEBUG, "audit,contents=64,maxverify=1k"), env(LOGGING, "contents"));
        read(DEBUG, "default");
        assertThat(warnings).isEmpty();
    }

    @Test
    void aShareIsOfTheMachineForTheEngineAndTheBackendAlike() {
        Configuration half = read("", env(OPTIONS, "max_memory=50%,hugepages=no"));

        assertThat(half.settings().maxMemory()).isCloseTo(MachineMemory.limit() / 2, within(100L));
        assertThat(half.size("max_memory")).hasValue(half.settings().maxMemory());
        assertThat(half.get("hugepages")).hasValue("never");
        assertThat(read(OPTIONS, "max_memory=12.5 %").maxMemory()).isCloseTo(MachineMemory.limit() / 8, within(100L));
        assertThat(warnings).isEmpty();
    }

    @Test
    void leaksUsesSamplesIfThereAreAny() {
        assertThat(read(DEBUG, "leaks,report=Heap.pb.gz,sample").reporting())
                .isEqualTo(new Settings.Reporting(
                        true, "Heap.pb.gz", List.of("UMEM_DEBUG=sample=512k,leaks,report=Heap.pb.gz")));
        assertThat(read(DEBUG, "audit=off,leaks").tracksBlocks()).isFalse();
    }

    @Test
    void anAimedItemIsForOneAllocatorAndBeatsTheRestOfItsList() {
        ListText options = env(OPTIONS, "Cache : max_memory=1m,max_memory=2g,net:pool_size=4k");
        ListText debug = env(DEBUG, "cache:off,lite");

        Settings cache = read("CACHE", options, debug).settings();
        Settings other = read("", options, debug).settings();

        assertThat(List.of(cache.maxMemory(), other.maxMemory())).containsExactly(1L << 20, 2L << 30);
        assertThat(List.of(cache.debug().lite(), other.debug().lite())).containsExactly(false, true);
        assertThat(warnings).isEmpty();
        assertThat(read("net", options).size("pool_size")).hasValue(4096);
        assertThat(read("", options).size("net:pool_size")).hasValue(4096);
    }

    @Test
    void strictTurnsEveryWarningIntoAFailure() {
        Configuration wrong = read("", env(DEBUG, "gaurds"), env(LOGGING, "contents"), env(OPTIONS, "jmx=2,strict"));
        assertThatIllegalArgumentException()
                .isThrownBy(wrong::enforceStrict)
                .withMessageContainingAll("strict", "gaurds", "no effect", "jmx=2");

        read("", env(OPTIONS, "strict,max_memory=1.5g")).enforceStrict();
        read("", env(OPTIONS, "strict,jmx=2,strict=off")).enforceStrict();
    }
}
