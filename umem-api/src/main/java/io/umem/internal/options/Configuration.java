package io.umem.internal.options;

import io.umem.internal.Settings;
import io.umem.internal.Settings.OnError;
import io.umem.internal.Settings.SizeEdit;
import io.umem.internal.UmemLog;
import io.umem.spi.UmemOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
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
    /** No system has a smaller page, so nothing can be allocated under a lower limit. */
    private static final long SMALLEST_PAGE = 4 * Sizes.KIB;

    /** A lower limit with no unit is likelier to be in megabytes than in bytes. */
    private static final long SMALLEST_LIKELY_LIMIT = 64 * Sizes.KIB;

    private final String name;
    private final Values values = new Values();
    private final Map<String, Item> foreignItems = new LinkedHashMap<>();

    /** What is aimed at other allocators, by its whole name, since a backend may have items with a colon in theirs. */
    private final Map<String, Item> itemsOfOthers = new LinkedHashMap<>();

    /** The names of other allocators that items are aimed at, each with the first such item. */
    private final Map<String, Item> otherAims = new LinkedHashMap<>();

    /** The builder's items that the environment has replaced. */
    private final Map<Option, Item> overrides = new LinkedHashMap<>();

    private final Set<String> namesAskedFor = new LinkedHashSet<>();

    /** Whether an item names this allocator, which shows that its author can spell that name. */
    private boolean isAimedAt;

    private final Warnings warnings;

    private Configuration(String name, Consumer<String> warningSink) {
        this.name = name;
        warnings = new Warnings(warningSink);
    }

    /** Merges {@code sources}, weakest first. Call {@link #finish()} once the backend has read its items. */
    public static Configuration merge(String name, List<ListText> sources, Consumer<String> warningSink) {
        Configuration merged = new Configuration(name, warningSink);
        for (ListText source : sources) {
            merged.acceptAll(source.items());
        }
        merged.values.implyStacks();
        return merged;
    }

    /** Within a list, an item for this allocator beats one for all, wherever it stands. */
    private void acceptAll(List<Item> items) {
        for (Item item : items) {
            if (item.aim().isEmpty()) {
                accept(item);
            }
        }
        String ownAim = name.toLowerCase(Locale.ROOT);
        for (Item item : items) {
            if (item.aim().isEmpty()) {
                continue;
            }
            if (item.aim().equals(ownAim)) {
                isAimedAt = true;
                accept(item);
            } else {
                otherAims.putIfAbsent(item.aim(), item);
                if (item.source().list() == OptionList.OPTIONS) {
                    itemsOfOthers.put(item.aim() + ":" + item.name(), item);
                }
            }
        }
    }

    private void accept(Item item) {
        OptionList list = item.source().list();
        Option option = Option.find(list, item.name());
        if (option != null) {
            accept(option, item);
        } else if (list == OptionList.OPTIONS) {
            foreignItems.put(item.name(), item);
        } else if (Syntax.meansOff(item.name()) && item.value().isEmpty()) {
            for (Option each : list.options()) {
                values.remove(each);
            }
        } else {
            warnings.unknown(item, List.of());
        }
    }

    private void accept(Option option, Item item) {
        long number = option.parse(item.value());
        if (number == Sizes.BAD) {
            warnings.badValue(item, option);
            if (option.syntax().forgiving()) {
                values.imply(option, item);
            }
        } else if (option != Option.MAX_MEMORY || acceptsLimit(number, item)) {
            Item earlier = values.item(option);
            if (earlier != null
                    && !earlier.source().isEnvironment()
                    && item.source().isEnvironment()) {
                noteOverride(option, earlier, item);
            }
            values.set(option, number, item);
        }
    }

    private boolean acceptsLimit(long bytes, Item item) {
        boolean hasUnit = !Sizes.unitOf(item.value()).isEmpty();
        if (bytes >= (hasUnit ? SMALLEST_PAGE : SMALLEST_LIKELY_LIMIT)) {
            return true;
        }
        boolean accepted = hasUnit || bytes >= SMALLEST_PAGE;
        String complaint = item.quoted() + (accepted ? "" : ", which") + " is only " + bytes + " bytes"
                + (bytes < SMALLEST_PAGE ? ", too few for any allocation" : "")
                + (hasUnit ? "" : "; did you mean max_memory=" + bytes + "m?");
        warnings.doubt(item, accepted ? complaint : "ignoring " + complaint);
        return accepted;
    }

    private void noteOverride(Option option, Item programs, Item item) {
        boolean addsUp = option == Option.SIZE_ADD || option == Option.SIZE_REMOVE;
        boolean same = option.parse(programs.value()) == option.parse(item.value())
                && (programs.value().equalsIgnoreCase(item.value())
                        || (option != Option.BACKEND && option != Option.REPORT));
        if (!addsUp && !same && values.isWritten(option)) {
            overrides.put(option, programs);
        }
    }

    /**
     * Logs where the environment has replaced a value of the program's. That is no mistake, but a limit for all allocators
     * that replaces the limit of one is seldom meant, and so is a warning.
     */
    public void logOverrides() {
        for (Map.Entry<Option, Item> override : overrides.entrySet()) {
            Item winner = values.item(override.getKey());
            if (winner == null) {
                continue;
            }
            String line = winner.source().origin() + ": " + winner.quoted() + " replaces "
                    + override.getValue().quoted() + ", which the program set for "
                    + (name.isEmpty() ? "an allocator" : "allocator " + Warnings.quote(name));
            if (override.getKey() == Option.MAX_MEMORY && winner.aim().isEmpty()) {
                UmemLog.warn(line + "; NAME:max_memory=SIZE is for the allocator of that name alone");
            } else {
                UmemLog.info(line);
            }
        }
    }

    /**
     * Logs an item whose aim looks like a slip for this allocator's name. An allocator of that very name may be built
     * later, so this is no failure under {@code strict}.
     */
    public synchronized void logNearMiss() {
        for (Item item : isAimedAt ? List.<Item>of() : otherAims.values()) {
            if (!namesAskedFor.contains(item.aim() + ":" + item.name())
                    && Spelling.isSlipFor(item.aim(), name.toLowerCase(Locale.ROOT))) {
                UmemLog.warn(item.source().origin() + ": items for " + Warnings.quote(item.aim())
                        + " do not apply to allocator " + Warnings.quote(name) + "; is the name mistyped?");
                return;
            }
        }
    }

    /** Returns the names of the other allocators that items are aimed at. */
    public List<String> otherAims() {
        return List.copyOf(otherAims.keySet());
    }

    /** Warns of the items that neither the table nor the backend knows, and of those that have no effect. */
    public synchronized void finish() {
        for (Item item : foreignItems.values()) {
            if (!namesAskedFor.contains(item.name())) {
                warnings.unknown(item, namesAskedFor);
            }
        }
        if (!values.isEmpty()) {
            Needs.check(values, backend(), warnings);
        }
        warnings.finish();
    }

    /** Throws if {@code strict} is on and there has been a warning. */
    public synchronized void enforceStrict() {
        if (values.isOn(Option.STRICT) && !warnings.lines().isEmpty()) {
            throw new IllegalArgumentException("the option strict forbids what would otherwise be a warning: "
                    + String.join("\n", warnings.lines()));
        }
    }

    /** Warns that the backend asked for could not be opened, which under {@code strict} is a failure. */
    public synchronized void warnOfFallback(String line) {
        if (values.isOn(Option.BACKEND)) {
            warnings.say(line);
        } else {
            UmemLog.warn(line);
        }
    }

    /** Takes every item outside the table to be the backend's, for when the backend is not opened to ask it. */
    public synchronized void leaveUnknownItemsToBackend() {
        namesAskedFor.addAll(foreignItems.keySet());
    }

    /** Drops the {@code backend=} item, if there is one, with a warning that lists the names {@code found}. */
    public synchronized void rejectBackend(Collection<String> found) {
        Item rejected = values.item(Option.BACKEND);
        if (rejected != null) {
            values.remove(Option.BACKEND);
            warnings.unknownBackend(rejected, found);
        }
    }

    /** Returns the name of the backend to use, in lower case. */
    public String backend() {
        Item item = values.item(Option.BACKEND);
        return item == null ? Option.BACKEND.defaultText() : item.value().toLowerCase(Locale.ROOT);
    }

    public Settings settings() {
        return new Settings(
                name,
                Settings.HeapFit.valueOf(text(Option.ALLOCATOR).toUpperCase(Locale.ROOT)),
                number(Option.PERTHREAD_CACHE),
                isSet(Option.PERTHREAD_CACHE),
                number(Option.MAX_MEMORY),
                text(Option.HUGEPAGES).equals("auto"),
                Duration.ofNanos(number(Option.REAP_INTERVAL)),
                (int) number(Option.CONCURRENCY),
                (int) number(Option.MAX_CONTENTION),
                !isSet(Option.NOMAGAZINES),
                values.sizeEdits(),
                Settings.Jmx.valueOf(text(Option.JMX).toUpperCase(Locale.ROOT)),
                debug(),
                new Settings.Logging(
                        number(Option.LOG_TRANSACTION),
                        number(Option.LOG_CONTENTS),
                        number(Option.LOG_FAIL),
                        number(Option.LOG_SLAB)),
                new Settings.Reporting(isSet(Option.LEAKS), reportFile(), inEffect()));
    }

    private String reportFile() {
        Item item = values.item(Option.REPORT);
        return item != null && isSet(Option.REPORT) ? item.value() : "";
    }

    /** A backend's own items are left out, as they may be secrets. */
    private List<String> inEffect() {
        List<String> lines = new ArrayList<>();
        for (OptionList list : OptionList.values()) {
            List<String> items = new ArrayList<>();
            for (Option option : Option.values()) {
                if (option.list() == list && isSet(option) && option != Option.DEFAULT) {
                    boolean flag = option.syntax().form() == Syntax.Form.FLAG;
                    items.add(flag ? option.itemName() : option.itemName() + "=" + text(option));
                }
            }
            if (!items.isEmpty()) {
                lines.add(list.variable() + "=" + String.join(",", items));
            }
        }
        return List.copyOf(lines);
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
            case REPORT -> Warnings.printable(reportFile());
            case SIZE_ADD -> editedSizes(SizeEdit.Action.ADD);
            case SIZE_REMOVE -> editedSizes(SizeEdit.Action.REMOVE);
            default -> option.syntax().format(number(option));
        };
    }

    /** Returns the {@link ListText#origin()} of the value in effect, or nothing if that is the default. */
    public Optional<String> origin(Option option) {
        return Optional.ofNullable(values.item(option))
                .map(item -> item.source().origin());
    }

    @Override
    public synchronized Optional<String> get(String name) {
        Item item = askFor(name);
        if (item == null) {
            return Optional.empty();
        }
        Option option = Option.find(OptionList.OPTIONS, item.name());
        // A backend that reads an item of the table need not know every way to write a choice or a share.
        boolean respelt = option != null
                && (option.syntax().form() == Syntax.Form.CHOICE || item.value().endsWith("%"));
        return Optional.of(option != null && respelt ? text(option) : item.value());
    }

    @Override
    public synchronized OptionalLong size(String name) {
        Item item = askFor(name);
        if (item == null) {
            return OptionalLong.empty();
        }
        Option option = Option.find(OptionList.OPTIONS, item.name());
        long size = option != null && option.usage().endsWith("=SIZE") ? number(option) : Sizes.parse(item.value());
        if (size == Sizes.BAD) {
            warnings.doubt(item, "ignoring " + item.quoted() + ": expected a size such as 4096, 64k or 1g");
            return OptionalLong.empty();
        }
        return OptionalLong.of(size);
    }

    private @Nullable Item askFor(String name) {
        String itemName = name.toLowerCase(Locale.ROOT);
        Option option = Option.find(OptionList.OPTIONS, itemName);
        if (option == null) {
            namesAskedFor.add(itemName);
            return foreignItems.getOrDefault(itemName, itemsOfOthers.get(itemName));
        }
        return isSet(option) ? values.item(option) : null;
    }

    private boolean isSet(Option option) {
        return values.isOn(option);
    }

    private long number(Option option) {
        return values.number(option);
    }

    private String editedSizes(SizeEdit.Action action) {
        return Warnings.printable(values.sizeEdits().stream()
                .filter(edit -> edit.action() == action)
                .map(edit -> Sizes.format(edit.size()))
                .collect(Collectors.joining(" ")));
    }
}
