package io.umem.tests.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.Examples;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinksTest {
    private static final Pattern LOCAL_LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");

    @ParameterizedTest
    @MethodSource("io.umem.tests.support.Examples#pages")
    void everyLinkLeadsToAFileAndToAHeadingInIt(String page) {
        LOCAL_LINK.matcher(Examples.page(page)).results().forEach(link -> {
            String target = link.group(1).isEmpty()
                    ? page
                    : Path.of(page).resolveSibling(link.group(1)).toString();
            assertThat(Path.of("..", target)).as("a link in %s", page).exists();
            if (link.group(2) != null) {
                assertThat(anchors(target)).as("the headings of %s", target).contains(link.group(2));
            }
        });
    }

    @Test
    void theReadmeListsEveryPage() {
        assertThat(Examples.page("README.md"))
                .contains(Examples.pages().stream()
                        .filter(page -> page.startsWith("docs/"))
                        .map(page -> "(" + page + ")")
                        .toList());
    }

    /** Returns the names that GitHub gives to a page's headings. */
    private static List<String> anchors(String page) {
        return HEADING.matcher(Examples.page(page))
                .results()
                .map(heading -> heading.group(1)
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }
}
