package io.umem.internal.options;

import io.umem.internal.Deployment;
import io.umem.internal.os.MachineMemory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Works out why an item was refused, and what was meant. It guesses only what is close. */
final class Advice {
    private static final List<String> BACKENDS = List.of("sbrk", "mmap", "jdk");

    private Advice() {}

    /** Names the cause where a value has a known one, and otherwise says what is expected. */
    static String onValue(Item item, Option option) {
        Syntax syntax = option.syntax();
        String value = item.value();
        boolean sized = option.usage().contains("SIZE");
        if (value.contains(",")) {
            return "a number cannot hold a comma, which separates items; write it like 16_000_000 or 1.5g";
        } else if (holdsAnotherItem(value)) {
            return "items are separated by commas, not by spaces";
        } else if (sized && Sizes.pointMayGroupThousands(value)) {
            return "the point may mark thousands or a fraction; write it like 2048m or 1.5g";
        } else if (sized && value.contains(".") && Sizes.unitOf(value).isEmpty()) {
            return "a fraction needs a unit, as in 1.5g" + (option == Option.MAX_MEMORY ? " or 50%" : "");
        } else if (option == Option.MAX_MEMORY && value.endsWith("%") && MachineMemory.limit() == Long.MAX_VALUE) {
            return "this system does not tell how much memory it has";
        } else if (syntax.form() == Syntax.Form.FLAG) {
            return "expected " + option.itemName() + " alone, or with =on or =off";
        }
        String near = Spelling.nearest(value, syntax.choices());
        return "expected " + option.usage() + (option.range().isEmpty() ? "" : " (" + option.range() + ")")
                + (near == null ? "" : "; did you mean " + item.name() + "=" + near + "?");
    }

    static String onName(Item item, Collection<String> backendNames) {
        String name = item.name();
        OptionList list = item.source().list();
        Option elsewhere = Option.find(name);
        if (elsewhere != null) {
            return name + " belongs in " + place(elsewhere.list(), item);
        }
        String meant = rewritten(item);
        if (meant == null) {
            List<String> names = namesIn(list);
            names.addAll(backendNames);
            meant = Spelling.nearest(name, names);
        }
        if (meant != null) {
            return "did you mean " + meant + "?";
        }
        for (OptionList other : OptionList.values()) {
            String near = Spelling.nearest(name, namesIn(other));
            if (near != null) {
                return "did you mean " + near + ", in " + place(other, item) + "?";
            }
        }
        return name.contains(" ")
                ? "items are separated by commas, and a value follows ="
                : "'umem options' lists the items";
    }

    static String onBackend(String name, Collection<String> found) {
        String have = found.isEmpty() ? "no backend was found" : "found " + String.join(", ", found);
        if (BACKENDS.contains(name)) {
            return Deployment.howToAdd("umem-backend-" + name, "io.umem.backend." + name) + "; " + have;
        }
        String near = Spelling.nearest(name, found);
        near = near == null ? Spelling.nearest(name, BACKENDS) : near;
        return near == null ? have : have + "; did you mean backend=" + near + "?";
    }

    private static boolean holdsAnotherItem(String value) {
        String[] words = value.toLowerCase(Locale.ROOT).split("[ \t]+", -1);
        return words.length > 1 && (value.contains("=") || Option.find(words[1]) != null);
    }

    /** Returns the item that has the right words but another shape, such as {@code backend=mmap} for {@code mmap}. */
    private static @Nullable String rewritten(Item item) {
        String name = item.name();
        OptionList list = item.source().list();
        if (list == OptionList.OPTIONS && BACKENDS.contains(name)) {
            return "backend=" + name;
        } else if (list != OptionList.OPTIONS && (Syntax.meansOn(name) || name.equals("all"))) {
            return list == OptionList.DEBUG ? "default" : "transaction";
        }
        for (Option option : list.options()) {
            String own = option.itemName();
            if (option == Option.ALLOCATOR && option.syntax().choices().contains(name)) {
                return own + "=" + name;
            } else if (name.startsWith(own + ":")) {
                return own + "="
                        + Warnings.printable(name.substring(own.length() + 1).strip());
            } else if (name.endsWith("." + own) && !name.equals("umem." + own)) {
                return Warnings.printable(name.substring(0, name.length() - own.length() - 1)) + ":" + own;
            }
        }
        return null;
    }

    private static List<String> namesIn(OptionList list) {
        return new ArrayList<>(list.options().stream().map(Option::itemName).toList());
    }

    private static String place(OptionList list, Item item) {
        return list.variable() + (item.source().isProperty() ? " (-D" + list.property() + ")" : "");
    }
}
