package io.umem.internal.options;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReferencePageTest {
    /** A failure prints the table to paste into the page. */
    @ParameterizedTest
    @EnumSource
    void thePageHoldsTheTable(OptionList list) throws IOException {
        String table = "| `" + list.variable() + "` | values | default | meaning |\n| --- | --- | --- | --- |\n"
                + list.options().stream().map(ReferencePageTest::row).collect(joining());

        String page = Files.readString(Path.of("../docs/options.md")).replace("\r\n", "\n");

        assertThat(page).contains(table + "\n");
    }

    private static String row(Option option) {
        return "| `%s` | %s | %s | %s |\n"
                .formatted(option.usage().replace("|", "\\|"), option.range(), option.defaultText(), option.meaning());
    }
}
