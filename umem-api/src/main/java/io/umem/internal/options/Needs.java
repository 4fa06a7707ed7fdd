package io.umem.internal.options;

import org.jspecify.annotations.Nullable;

/** Finds the items that have no effect for want of another, or next to none. */
final class Needs {
    private Needs() {}

    static void check(Values values, String backend, Warnings warnings) {
        for (Option option : Option.values()) {
            Item item = values.item(option);
            if (item != null && values.isWritten(option) && values.isOn(option)) {
                String want = wantOf(option, values, backend);
                if (want != null) {
                    warnings.doubt(item, item.quoted() + " has no effect " + want);
                } else if (option.list() == OptionList.LOGGING && values.number(option) == 1) {
                    warnings.doubt(item, item.quoted() + " is a log of 1 byte; did you mean " + item.name() + "=on?");
                }
            }
        }
    }

    private static @Nullable String wantOf(Option option, Values values, String backend) {
        boolean audit = values.isOn(Option.AUDIT);
        boolean asked = values.number(option) > 0;
        return switch (option) {
            case LOG_CONTENTS ->
                asked && !(audit && values.number(Option.CONTENTS) > 0) ? "without UMEM_DEBUG=audit,contents" : null;
            case CONTENTS -> {
                if (!asked || (audit && values.number(Option.LOG_CONTENTS) > 0)) {
                    yield null;
                }
                yield audit ? "without UMEM_LOGGING=contents" : "without UMEM_DEBUG=audit and UMEM_LOGGING=contents";
            }
            case MAXVERIFY ->
                values.isOn(Option.GUARDS) || values.number(Option.QUARANTINE) > 0
                        ? null
                        : "without guards or quarantine";
            case PERTHREAD_CACHE, MAX_CONTENTION ->
                asked && values.isOn(Option.NOMAGAZINES) ? "with nomagazines" : null;
            case SBRK_MINALLOC, SBRK_PAGESIZE, SBRK_BREAK ->
                backend.equals("mmap") || backend.equals("jdk") ? "with backend=" + backend : null;
            default -> null;
        };
    }
}
