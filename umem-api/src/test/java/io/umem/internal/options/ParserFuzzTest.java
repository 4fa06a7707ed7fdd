package io.umem.internal.options;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Settings;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParserFuzzTest {
    private static final List<String> FRAGMENTS = List.of(
            ",",
            ",",
            "=",
            ";",
            ":",
            "%",
            "_",
            "off",
            " ",
            "\"",
            "'",
            "\r",
            "\n",
            "\0",
            "\033[2J",
            ".",
            "-",
            "+",
            "0",
            "1",
            "64",
            "k",
            "MiB",
            "t",
            "on",
            "best",
            "e9",
            "\u0663",
            "\u0130",
            "\ud83d",
            "2147483648",
            "9223372036854775807");

    private final Random random = new Random(20_260_101);

    @Test
    void anyTextGivesSoundSettingsAndTidyWarnings() {
        for (int round = 0; round < 1_500; round++) {
            Option[] options = Option.values();
            StringBuilder text = new StringBuilder();
            for (int piece = random.nextInt(24); piece > 0; piece--) {
                switch (random.nextInt(8)) {
                    case 0 -> text.append((char) random.nextInt(0x10000));
                    case 1, 2, 3 ->
                        text.append(',')
                                .append(options[random.nextInt(options.length)].itemName())
                                .append(random.nextBoolean() ? "=" : "");
                    default -> text.append(FRAGMENTS.get(random.nextInt(FRAGMENTS.size())));
                }
            }
            for (OptionList list : OptionList.values()) {
                readAndCheck(list, text.toString());
            }
        }
    }

    @Test
    void sizesAgreeWithExactArithmetic() {
        for (int round = 0; round < 5_000; round++) {
            BigInteger count = new BigInteger(random.nextInt(70), random);
            int power = random.nextInt(5);
            BigInteger exact = count.shiftLeft(10 * power);
            String text = count + List.of("", "k", "MB", "GiB", "T").get(power);

            long parsed = Sizes.parse(text);

            assertThat(parsed).as(text).isEqualTo(exact.bitLength() < 64 ? exact.longValue() : Sizes.BAD);
            assertThat(Sizes.parse(Sizes.format(parsed))).as(text).isEqualTo(parsed);
        }
    }

    @Test
    void aMegabyteOfTextGivesOneShortWarning() {
        String huge = "9".repeat(1 << 20);
        for (String name : List.of("", "max_memory=", "allocator=", "reap_interval=", "reap_interval=0.", "other=")) {
            assertThat(readAndCheck(OptionList.OPTIONS, name + huge)).hasSize(1);
        }
        assertThat(readAndCheck(OptionList.DEBUG, ",".repeat(1 << 20))).isEmpty();
    }

    @Test
    void aHundredThousandBadItemsAreCounted() {
        String items = IntStream.range(0, 100_000).mapToObj(i -> "item" + i).collect(joining(","));

        for (OptionList list : List.of(OptionList.OPTIONS, OptionList.DEBUG)) {
            assertThat(readAndCheck(list, items).getLast()).contains(100_000 - Warnings.MOST + " more");
        }
    }

    private static List<String> readAndCheck(OptionList list, String text) {
        List<String> warnings = new ArrayList<>();
        Configuration configuration = Configuration.merge("", List.of(new ListText(list, "fuzz", text)), warnings::add);
        configuration.finish();
        Settings settings = configuration.settings();

        assertThat(settings.maxMemory()).isPositive();
        assertThat(settings.perThreadCache()).isNotNegative();
        assertThat(settings.reapInterval()).isGreaterThanOrEqualTo(Duration.ZERO);
        assertThat(settings.concurrency()).isBetween(1, 1024);
        assertThat(settings.maxContention()).isNotNegative();
        assertThat(settings.sizeEdits()).allMatch(edit -> edit.size() >= 0 && edit.size() <= Settings.MAX_CLASS_SIZE);
        assertThat(settings.debug().auditFrames()).isBetween(0, settings.debug().guards() ? 1024 : 0);
        assertThat(list.options())
                .noneMatch(option -> configuration.text(option).isEmpty());
        assertThat(warnings)
                .hasSizeLessThanOrEqualTo(Warnings.MOST + 1)
                .allMatch(warning -> warning.length() < 300 && warning.chars().noneMatch(Character::isISOControl));
        return warnings;
    }
}
