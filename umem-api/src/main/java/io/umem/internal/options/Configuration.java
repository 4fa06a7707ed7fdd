package io.umem.internal.options;

import io.umem.internal.Settings;
import io.umem.internal.Settings.OnError;
import io.umem.internal.Settings.SizeEdit;
import io.umem.spi.UmemOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The merged lists. A backend may keep this and read it later, from any thread, so those reads are synchronized. */
public final class Configuration implements UmemOptions {
    private record Value(long number, Item item) {}

    private final Map<Option, Value> values = new EnumMap<>(Option.class);
    private final List<SizeEdit> sizeEdits = new ArrayList<>();
    private final Map<String, Item> foreignItems = new LinkedHashMap<>();
    private final Set<String> namesAskedFor = new LinkedHashSet<>();
    private final Warnings warnings;

    private Configuration(Consumer<String> warningSink) {
        warnings = new Warnings(warningSink);
    }

    /** Merges {@code sources}, weakest first. Call {@link #finish()} once the backend has read its items. */
    public static Configuration merge(List<Source> sources, Consumer<String> warningSink) {
        Configuration merged = new Configuration(warningSink);
        for (Source source : sources) {
            source.forEachItem(merged::accept);
        }
        return merged;
    }

    private void accept(Item item) {
        Option option = Option.find(item.source().list(), item.name());
        if (option == null) {
            if (item.source().list() == OptionList.OPTIONS) {
                foreignItems.put(item.name(), item);
            } else {
                warnings.unknown(item, List.of());
            }
            return;
        }
        long number = option.syntax().parse(item.value());
        if (number != Sizes.BAD) {
            set(option, number, item);
            return;
        }
        warnings.badValue(item, option);
        if (option.syntax().forgiving()) {
            imply(option, item);
        }
    }

    private void set(Option option, long number, Item item) {
        values.put(option, new Value(number, item));
        switch (option) {
            case SIZE_ADD -> sizeEdits.add(new SizeEdit(SizeEdit.Action.ADD, (int) number));
            case SIZE_REMOVE -> sizeEdits.add(new SizeEdit(SizeEdit.Action.REMOVE, (int) number));
            case SIZE_CLEAR -> sizeEdits.add(new SizeEdit(SizeEdit.Action.CLEAR, 0));
            case AUDIT -> imply(Option.GUARDS, item);
            case DEFAULT -> {
                imply(Option.AUDIT, item);
                imply(Option.CONTENTS, item);
            }
            case ABORT -> values.remove(Option.NOABORT);
            case NOABORT -> values.remove(Option.ABORT);
            default -> {}
        }
    }

    private void imply(Option option, Item cause) {
        set(option, option.syntax().omitted(), cause);
    }

    /** Warns of the items that neither the table nor the backend knows. */
    public synchronized void finish() {
        for (Item item : foreignItems.values()) {
            if (!namesAskedFor.contains(item.name())) {
                warnings.unknown(item, namesAskedFor);
            }
        }
        warnings.finish();
    }

    /** Takes every item outside the table to be the backend's, for when the backend is not opened to ask it. */
    public synchronized void leaveUnknownItemsToBackend() {
        namesAskedFor.addAll(foreignItems.keySet());
    }

    /** Drops the {@code backend=} item, if there is one, with a warning that lists the names {@code found}. */
    public synchronized void rejectBackend(Collection<String> found) {
        Value rejected = values.remove(Option.BACKEND);
        if (rejected != null) {
            warnings.unknownBackend(rejected.item(), found);
        }
    }

    /** Returns the name of the backend to use, in lower case. */
    public String backend() {
        Value value = values.get(Option.BACKEND);
        return value == null
                ? Option.BACKEND.defaultText()
                : value.item().value().toLowerCase(Locale.ROOT);
    }

    public Settings settings() {
        return new Settings(
                "",
                Settings.HeapFit.valueOf(text(Option.ALLOCATOR).toUpperCase(Locale.ROOT)),
                number(Option.PERTHREAD_CACHE),
                isSet(Option.PERTHREAD_CACHE),
                number(Option.MAX_MEMORY),
                text(Option.HUGEPAGES).equals("auto"),
                Duration.ofNanos(number(Option.REAP_INTERVAL)),
                (int) number(Option.CONCURRENCY),
                (int) number(Option.MAX_CONTENTION),
                !isSet(Option.NOMAGAZINES),
                List.copyOf(sizeEdits),
                Settings.Jmx.valueOf(text(Option.JMX).toUpperCase(Locale.ROOT)),
                debug(),
                new Settings.Logging(
                        number(Option.LOG_TRANSACTION),
                        number(Option.LOG_CONTENTS),
                        number(Option.LOG_FAIL),
                        number(Option.LOG_SLAB)),
                Settings.Reporting.OFF);
    }

    private Settings.Debug debug() {
        return new Settings.Debug(
                isSet(Option.GUARDS),
                (int) number(Option.AUDIT),
                (int) number(Option.CONTENTS),
                isSet(Option.LITE),
                // firewall=0 covers every block, while 0 in the settings means off.
                isSet(Option.FIREWALL) ? Math.max(1, number(Option.FIREWALL)) : 0,
                number(Option.MAXVERIFY),
                number(Option.MTBF),
                isSet(Option.CHECKNULL),
                isSet(Option.VERBOSE),
                isSet(Option.ABORT) ? OnError.ABORT : isSet(Option.NOABORT) ? OnError.LOG : OnError.THROW,
                number(Option.QUARANTINE),
                number(Option.SAMPLE));
    }

    /** Returns the value in effect, for people to read. */
    public String text(Option option) {
        if (!isSet(option) && option != Option.MAX_MEMORY && option != Option.CONCURRENCY) {
            return option.defaultText();
        }
        return switch (option) {
            case BACKEND -> Warnings.printable(backend());
            case SIZE_ADD -> editedSizes(SizeEdit.Action.ADD);
            case SIZE_REMOVE -> editedSizes(SizeEdit.Action.REMOVE);
            default -> option.syntax().format(number(option));
        };
    }

    /** Returns the {@link Source#origin()} of the value in effect, or nothing if that is the default. */
    public Optional<String> origin(Option option) {
        return Optional.ofNullable(values.get(option))
                .map(value -> value.item().source().origin());
    }

    @Override
    public synchronized Optional<String> get(String name) {
        return Optional.ofNullable(askFor(name)).map(Item::value);
    }

    @Override
    public synchronized OptionalLong size(String name) {
        Item item = askFor(name);
        if (item == null) {
            return OptionalLong.empty();
        }
        long size = Sizes.parse(item.value());
        if (size == Sizes.BAD) {
            warnings.badSize(item);
            return OptionalLong.empty();
        }
        return OptionalLong.of(size);
    }

    private @Nullable Item askFor(String name) {
        String itemName = name.toLowerCase(Locale.ROOT);
        Option option = Option.find(OptionList.OPTIONS, itemName);
        if (option == null) {
            namesAskedFor.add(itemName);
            return foreignItems.get(itemName);
        }
        Value value = values.get(option);
        return value == null ? null : value.item();
    }

    private boolean isSet(Option option) {
        return values.containsKey(option);
    }

    private long number(Option option) {
        Value value = values.get(option);
        return value == null ? option.defaultValue() : value.number();
    }

    private String editedSizes(SizeEdit.Action action) {
        return Warnings.printable(sizeEdits.stream()
                .filter(edit -> edit.action() == action)
                .map(edit -> Sizes.format(edit.size()))
                .collect(Collectors.joining(" ")));
    }
}
