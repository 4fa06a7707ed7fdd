package io.umem.internal.options;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The three comma-separated lists. */
public enum OptionList {
    OPTIONS,
    DEBUG,
    LOGGING;

    /** Returns the name of the environment variable. */
    public String variable() {
        return "UMEM_" + name();
    }

    /** Returns the name of the system property. */
    public String property() {
        return "umem." + name().toLowerCase(Locale.ROOT);
    }

    /** Returns this list's rows of the table. */
    public List<Option> options() {
        return Arrays.stream(Option.values())
                .filter(option -> option.list() == this)
                .toList();
    }
}
