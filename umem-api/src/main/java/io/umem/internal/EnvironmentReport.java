package io.umem.internal;

import io.umem.internal.options.Configuration;
import io.umem.internal.options.ListText;
import io.umem.internal.options.Option;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;

/**
 * How an allocator would read an environment, found without making one. No backend is opened, so if a third party's is
 * chosen, items outside the table are taken to be its own.
 *
 * @param rows one for each {@link Option}, in the table's order
 */
public record EnvironmentReport(List<Row> rows, List<String> warnings) {
    /** The origin of a value that nothing set. */
    public static final String DEFAULT = "default";

    /** The value in effect, and its origin: {@code UMEM_DEBUG}, {@code -Dumem.debug} and so on, or {@link #DEFAULT}. */
    public record Row(Option option, String value, String origin) {}

    /** Reads the environment as an allocator of that name would. Items that are aimed at others are checked too. */
    public static EnvironmentReport of(String name, Map<String, String> variables, Properties properties) {
        List<ListText> sources = ListText.ofEnvironment(variables, properties);
        Set<String> warnings = new LinkedHashSet<>();
        Configuration configuration = read(name, sources, warnings);
        for (String aim : configuration.otherAims()) {
            read(aim, sources, warnings);
        }
        List<Row> rows = new ArrayList<>();
        for (Option option : Option.values()) {
            rows.add(new Row(
                    option,
                    configuration.text(option),
                    configuration.origin(option).orElse(DEFAULT)));
        }
        return new EnvironmentReport(List.copyOf(rows), List.copyOf(warnings));
    }

    private static Configuration read(String name, List<ListText> sources, Set<String> warnings) {
        Configuration configuration = Configuration.merge(name, sources, warnings::add);
        if (!new Backends(configuration, List.of()).isBuiltIn()) {
            configuration.leaveUnknownItemsToBackend();
        }
        configuration.finish();
        return configuration;
    }
}
