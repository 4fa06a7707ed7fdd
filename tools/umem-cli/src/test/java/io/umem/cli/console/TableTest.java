package io.umem.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Text;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class TableTest {
    @Test
    void alignsColumnsWhateverTheyHold() {
        Table table = new Table("name", ">size");
        table.add("a\n\033[2J", Text.bytes(1023));
        table.add("b", Text.bytes((1 << 20) - 1));
        StringWriter text = new StringWriter();
        table.print(new PrintWriter(text));
        assertThat(text.toString().lines())
                .containsExactly(
                        "name                 size", "a\\u000a\\u001b[2J   1023 B", "b                 1.0 MiB");
    }

    @Test
    void spellsTheLargestSize() {
        assertThat(Text.bytes(Long.MAX_VALUE)).isEqualTo("8.0 EiB");
    }
}
