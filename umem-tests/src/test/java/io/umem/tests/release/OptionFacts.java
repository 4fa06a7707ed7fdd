package io.umem.tests.release;

import io.umem.internal.EnvironmentReport;
import io.umem.internal.options.Option;
import io.umem.internal.options.OptionList;
import io.umem.spi.BackendProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.function.BiFunction;

/** The facts of the three option lists, found by asking the parser what it makes of each item with sample values. */
final class OptionFacts {
    private static final List<String> SAMPLES = List.of("0", "0.5", "1", "1024", "4k", "128k", "1m", "1g", "1t");

    private OptionFacts() {}

    static Facts survey() {
        return survey((variables, properties) -> EnvironmentReport.of("", variables, properties));
    }

    static Facts survey(BiFunction<Map<String, String>, Properties, EnvironmentReport> parser) {
        Facts facts = new Facts();
        for (Option option : Option.values()) {
            OptionList list = option.list();
            String subject = list.variable() + " " + option.itemName();
            facts.add(subject);
            if (!option.defaultText().contains(" ")) { // the others are prose
                facts.add(subject, "is by default " + option.defaultText());
            }
            for (String value : values(option)) {
                String item = option.itemName() + value;
                Properties properties = new Properties();
                properties.setProperty(list.property(), item);
                EnvironmentReport report = parser.apply(Map.of(list.variable(), item), new Properties());
                // An item that is only doubted, as one that needs another is, still has its meaning.
                if (report.warnings().stream().noneMatch(warning -> warning.matches("\\S+ (ignoring|using) .*"))) {
                    facts.add(subject + value, "means " + row(report, option).value());
                    if (row(parser.apply(Map.of(), properties), option).origin().endsWith(list.property())) {
                        facts.add(list.variable(), "is also the property " + list.property());
                    }
                }
            }
        }
        return facts;
    }

    private static EnvironmentReport.Row row(EnvironmentReport report, Option option) {
        return report.rows().stream()
                .filter(row -> row.option() == option)
                .findFirst()
                .orElseThrow();
    }

    private static List<String> values(Option option) {
        List<String> values = new ArrayList<>(List.of(""));
        String syntax = option.usage().replaceAll("^[^=]*=?|]", "");
        if (option == Option.BACKEND) {
            ServiceLoader.load(BackendProvider.class).forEach(provider -> values.add("=" + provider.name()));
        } else if (syntax.contains("|")) {
            List.of(syntax.split("\\|", -1)).forEach(choice -> values.add("=" + choice));
        } else {
            SAMPLES.forEach(sample -> values.add("=" + sample));
        }
        return values;
    }
}
