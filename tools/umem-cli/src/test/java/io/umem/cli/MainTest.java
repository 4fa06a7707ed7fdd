package io.umem.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.umem.internal.options.Option;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "demo", "stress", "stat", "leaks", "verify", "log", "whatis", "reap", "report", "profile", "options"
            })
    void everyCommandIsListedAndHasHelp(String command) {
        assertThat(Run.umem("--help").out()).contains("\n  " + command + " ", "\n  bench ", "Exit status");
        Run help = Run.umem(command, "--help");
        assertThat(help.status()).isZero();
        assertThat(help.out()).startsWith("Usage: umem " + command);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            stats 1                | did you mean 'stat'?
            stat                   | PID
            stat me                | 'me' is not a
            whatis 1 0xzz          | '0xzz' is not an address
            log 1 diary            | 'diary'
            leaks 1 --top -1       | cannot be negative
            leaks 1 --growth soon  | needs a duration
            profile 1 -o a.html    | use 'umem report'
            stress --threads 0     | --threads
            stress --seconds -5    | at least 1
            """)
    void aWrongCommandLineGetsOneLine(String line, String complaint) {
        Run run = Run.umem((Object[]) line.split(" "));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).startsWith("umem: ").contains(complaint, "--help");
    }

    @Test
    void optionsListsEveryItemWithItsValueAndOrigin() {
        Run run = Run.withOptions("Max_Memory = 2GiB,backend=mmap", "options");
        assertThat(run.status()).isZero();
        assertThat(run.out())
                .containsPattern("max_memory=SIZE +2g +-Dumem.options ")
                .containsPattern("backend=NAME +mmap ")
                .containsPattern("perthread_cache=SIZE +1m +default ");
        for (Option option : Option.values()) {
            assertThat(run.out()).contains(option.usage(), option.meaning());
        }
    }

    @Test
    void optionsNamesBadItems() {
        Run text = Run.withOptions("max_memroy=1g,allocator=bets", "options");
        assertThat(text.status()).isEqualTo(1);
        assertThat(text.err()).hasLineCount(2).contains("did you mean max_memory?", "did you mean allocator=best?");

        JsonObject json = JsonParser.parseString(
                        Run.withOptions("jmx=\"", "options", "--json").out())
                .getAsJsonObject();
        assertThat(json.getAsJsonArray("items")).hasSize(Option.values().length);
        assertThat(json.getAsJsonArray("warnings")).hasSize(1);
    }
}
