package io.umem.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.umem.Inspector.Site;
import io.umem.cli.inspect.Answers.Outstanding;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnswersTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.B.c(B.java:12)                              | a.B                | c         | 12
            app//a.B$C.<init>(B.java:7)                   | a.B$C              | <init>    | 7
            java.base/java.lang.Thread.run(Thread.java:1) | java.lang.Thread   | run       | 1
            my.loader/m@1.2/a.B.c(Unknown Source)         | a.B                | c         | -1
            a.B$$Lambda/0x0007.run(Native Method)         | a.B$$Lambda/0x0007 | run       | -1
            a.B.adds (2)(B.kt:3)                          | a.B                | adds (2)  | 3
            """)
    void aFrameIsReadBackFromItsText(String text, String type, String method, int line) {
        assertThat(Answers.frame(text))
                .hasToString(text)
                .extracting(
                        StackTraceElement::getClassName,
                        StackTraceElement::getMethodName,
                        StackTraceElement::getLineNumber)
                .containsExactly(type, method, line);
    }

    @Test
    void growthKeepsOnlyWhatGrew() {
        List<String> before = List.of(answer(
                1,
                site("steady", 9, false),
                site("shrinks", 9, false),
                site("grows", 9, false),
                site("ends", 1, false)));
        List<String> after = List.of(
                answer(
                        1,
                        site("grows", 11, false),
                        site("steady", 9, false),
                        site("shrinks", 8, false),
                        site("né", 5, false)),
                answer(2, site("steady", 1, false)));

        List<String> growth = Growth.between(before, after);

        assertThat(sitesOf(growth.get(0)))
                .extracting(site -> site.stack().getFirst().getMethodName(), Site::blocks, Site::bytes)
                .containsExactly(tuple("né", 5L, 500L), tuple("grows", 2L, 200L));
        assertThat(growth.get(0)).matches("[ -~]+");
        assertThat(sitesOf(growth.get(1))).extracting(Site::blocks).containsExactly(1L);
    }

    @Test
    void aCacheThatLosesItsLastSampleHasNotGrown() {
        List<String> before = List.of(answer(1, site("a", 9, true), site("b", 9, true)));
        List<String> after = List.of(answer(1, site("a", 9, true), site("unsampled", 3, false)));

        assertThat(sitesOf(Growth.between(before, after).getFirst())).isEmpty();
    }

    @Test
    void aCacheThatIsNeverSampledCanGrowAmongSamples() {
        String exempt =
                "{\"cache\":\"e\",\"blocks\":%s,\"bytes\":%<s,\"estimated\":false,\"exempt\":true,\"stack\":[]}";
        List<String> before = List.of(answer(1, site("a", 9, true), exempt.formatted(3)));
        List<String> after = List.of(answer(1, site("a", 9, true), exempt.formatted(5)));

        assertThat(sitesOf(Growth.between(before, after).getFirst()))
                .extracting(Site::cache, Site::blocks)
                .containsExactly(tuple("e", 2L));
    }

    private static List<Site> sitesOf(String answer) {
        return Answers.read(answer, Outstanding.class).sites();
    }

    private static String answer(int id, String... sites) {
        return "{\"id\":" + id + ",\"sites\":[" + String.join(",", sites) + "]}";
    }

    private static String site(String method, long blocks, boolean estimated) {
        return "{\"cache\":\"c\",\"blocks\":%s,\"bytes\":%s,\"estimated\":%s,\"stack\":[\"App.%s(App.java:1)\"]}"
                .formatted(blocks, 100 * blocks, estimated, method);
    }
}
