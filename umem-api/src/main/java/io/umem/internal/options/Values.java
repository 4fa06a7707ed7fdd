package io.umem.internal.options;

import io.umem.internal.Settings.SizeEdit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last good value of each item in the table, with what the items imply for each other. */
final class Values {
    /** The item is that of another option if this one is only implied. */
    private record Value(long number, Item item) {}

    private final Map<Option, Value> values = new EnumMap<>(Option.class);
    private final List<SizeEdit> sizeEdits = new ArrayList<>();

    void set(Option option, long number, Item item) {
        values.put(option, new Value(number, item));
        if (number == Syntax.OFF) {
            switchOff(option, item);
            return;
        }
        switch (option) {
            case SIZE_ADD -> sizeEdits.add(new SizeEdit(SizeEdit.Action.ADD, (int) number));
            case SIZE_REMOVE -> sizeEdits.add(new SizeEdit(SizeEdit.Action.REMOVE, (int) number));
            case SIZE_CLEAR -> sizeEdits.add(new SizeEdit(SizeEdit.Action.CLEAR, 0));
            case AUDIT -> {
                if (!isOn(Option.GUARDS) || !isWritten(Option.GUARDS)) {
                    imply(Option.GUARDS, item);
                }
            }
            case DEFAULT -> {
                imply(Option.AUDIT, item);
                imply(Option.CONTENTS, item);
            }
            case ABORT -> values.remove(Option.NOABORT);
            case NOABORT -> values.remove(Option.ABORT);
            default -> {}
        }
    }

    private void switchOff(Option option, Item item) {
        switch (option) {
            case SIZE_CLEAR -> sizeEdits.removeIf(edit -> edit.action() == SizeEdit.Action.CLEAR);
            case GUARDS -> values.put(Option.AUDIT, new Value(Syntax.OFF, item));
            case AUDIT -> {
                Item cause = item(Option.GUARDS);
                if (cause != null && cause.name().equals(Option.AUDIT.itemName())) {
                    values.remove(Option.GUARDS);
                }
            }
            case DEFAULT -> {
                set(Option.GUARDS, Syntax.OFF, item);
                set(Option.CONTENTS, Syntax.OFF, item);
            }
            default -> {}
        }
    }

    void imply(Option option, Item cause) {
        set(option, option.syntax().omitted(), cause);
    }

    /** A list of leaks is of little use without stacks. This waits for the last item, which may be {@code sample}. */
    void implyStacks() {
        Item cause = isOn(Option.LEAKS) ? item(Option.LEAKS) : isOn(Option.REPORT) ? item(Option.REPORT) : null;
        if (cause != null && item(Option.AUDIT) == null && number(Option.SAMPLE) == 0) {
            imply(Option.AUDIT, cause);
        }
    }

    void remove(Option option) {
        values.remove(option);
    }

    boolean isEmpty() {
        return values.isEmpty();
    }

    boolean isOn(Option option) {
        Value value = values.get(option);
        return value != null && value.number() != Syntax.OFF;
    }

    /** Returns whether the value comes from the option's own item. */
    boolean isWritten(Option option) {
        Item item = item(option);
        return item != null && item.name().equals(option.itemName());
    }

    @Nullable
    Item item(Option option) {
        Value value = values.get(option);
        return value == null ? null : value.item();
    }

    long number(Option option) {
        Value value = values.get(option);
        return value == null || value.number() == Syntax.OFF ? option.defaultValue() : value.number();
    }

    List<SizeEdit> sizeEdits() {
        return List.copyOf(sizeEdits);
    }
}
