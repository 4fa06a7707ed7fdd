package io.umem.internal;

import io.umem.internal.options.Configuration;
import io.umem.internal.options.Option;
import io.umem.internal.options.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;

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

    public static EnvironmentReport of(Map<String, String> variables, Properties properties) {
        List<String> warnings = new ArrayList<>();
        Configuration configuration = Configuration.merge(Source.ofEnvironment(variables, properties), warnings::add);
        if (!new Backends(configuration, List.of()).isBuiltIn()) {
            configuration.leaveUnknownItemsToBackend();
        }
        configuration.finish();
        List<Row> rows = new ArrayList<>();
        for (Option option : Option.values()) {
            rows.add(new Row(
                    option,
                    configuration.text(option),
                    configuration.origin(option).orElse(DEFAULT)));
        }
        return new EnvironmentReport(List.copyOf(rows), List.copyOf(warnings));
    }
}
