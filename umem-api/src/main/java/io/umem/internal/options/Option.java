package io.umem.internal.options;

import static io.umem.internal.options.OptionList.DEBUG;
import static io.umem.internal.options.OptionList.LOGGING;
import static io.umem.internal.options.OptionList.OPTIONS;
import static io.umem.internal.options.Sizes.GIB;
import static io.umem.internal.options.Sizes.KIB;
import static io.umem.internal.options.Sizes.MIB;
import static io.umem.internal.options.Syntax.choice;
import static io.umem.internal.options.Syntax.count;
import static io.umem.internal.options.Syntax.file;
import static io.umem.internal.options.Syntax.flag;
import static io.umem.internal.options.Syntax.limit;
import static io.umem.internal.options.Syntax.powerOfTwo;
import static io.umem.internal.options.Syntax.seconds;
import static io.umem.internal.options.Syntax.size;
import static io.umem.internal.options.Syntax.word;

import io.umem.internal.Settings;
import io.umem.internal.os.MachineMemory;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The table of every item. The {@code LOG_} that sets the logs apart here is no part of their names. */
public enum Option {
    BACKEND(OPTIONS, word(), "sbrk", "where memory comes from: sbrk, mmap, jdk or a provider's name"),
    ALLOCATOR(
            OPTIONS, choice("instant", "best", "first", "next"), "instant", "how a free range of addresses is chosen"),
    PERTHREAD_CACHE(
            OPTIONS,
            size(0),
            "1m",
            "most free bytes that one thread keeps; when not set, 1m and more from a shared allowance"),
    MAX_MEMORY(OPTIONS, limit(), "the machine's or container's memory", "hard limit on committed bytes"),
    HUGEPAGES(OPTIONS, choice("auto", "never"), "auto", "whether a large heap may use transparent huge pages"),
    REAP_INTERVAL(OPTIONS, seconds(), "10", "how often unneeded memory goes back; 0 means no background thread"),
    CONCURRENCY(OPTIONS, count(1, 1024), "the JVM's processor count", "most shared caches for threads that have none"),
    MAX_CONTENTION(
            OPTIONS, count(0, Integer.MAX_VALUE), "3", "waits for a cache's lock before threads take larger batches"),
    NOMAGAZINES(OPTIONS, flag(), "keep no free blocks for quick reuse, so every call takes a lock"),
    SIZE_ADD(OPTIONS, size(1, Settings.MAX_CLASS_SIZE), "add a size class; may repeat"),
    SIZE_REMOVE(OPTIONS, size(1, Settings.MAX_CLASS_SIZE), "remove a size class; may repeat"),
    SIZE_CLEAR(OPTIONS, flag(), "clear the size classes, to start afresh with size_add"),
    SBRK_MINALLOC(OPTIONS, size(0, 1024 * GIB), "0", "least step by which the sbrk backend grows"),
    SBRK_PAGESIZE(OPTIONS, powerOfTwo(4 * KIB, GIB), "preferred page size; 2m asks for huge pages on x86-64"),
    SBRK_BREAK(
            OPTIONS,
            choice("private", "process"),
            "private",
            "process makes the sbrk backend call sbrk(2), which is unsafe"),
    JMX(OPTIONS, choice("on", "off", "lazy"), "on", "register the MXBean; lazy waits until JMX is in use"),
    STRICT(OPTIONS, flag(), "a mistake in any of the three lists makes build() fail"),

    GUARDS(DEBUG, flag(), "fill patterns, a redzone, exact size checks, and construction on every allocation"),
    AUDIT(DEBUG, count(1, 1024).orElse(15), "thread, time and N frames of each allocation and free; implies guards"),
    CONTENTS(DEBUG, size(0, MIB).orElse(256), "with audit and the contents log, keep the start of each freed block"),
    DEFAULT(DEBUG, flag(), "short for audit,contents,guards"),
    LITE(DEBUG, flag(), "catch a double free at once; cheap enough for production"),
    FIREWALL(DEBUG, size(0), "blocks of at least this size end at an inaccessible page"),
    MAXVERIFY(DEBUG, size(0), "no limit", "most bytes of a block that are filled and checked"),
    MTBF(DEBUG, count(0, Long.MAX_VALUE), "fail every Nth allocation on purpose, unless it has NOFAIL; 1 fails all"),
    CHECKNULL(DEBUG, flag(), "a failed allocation is an error"),
    VERBOSE(DEBUG, flag(), "errors also go to standard error"),
    NOABORT(DEBUG, flag(), "log an error and skip the operation, where the default is to throw"),
    ABORT(DEBUG, flag(), "halt the JVM with status 134 on an error; the last of abort and noabort wins"),
    QUARANTINE(DEBUG, size(0), "hold back this many freed bytes, so that a stale free or write is still caught"),
    SAMPLE(DEBUG, size(0).orElse(512 * KIB), "record the stack of one allocation per this many bytes, on average"),
    LEAKS(DEBUG, flag(), "at close or exit, list the blocks not yet freed; implies audit, unless sample is on"),
    REPORT(DEBUG, file(), "at close or exit, write a report or a heap profile; implies audit, unless sample is on"),

    LOG_TRANSACTION(LOGGING, Syntax.RING, "allocations and frees"),
    LOG_CONTENTS(LOGGING, Syntax.RING, "the first bytes of freed blocks"),
    LOG_FAIL(LOGGING, Syntax.RING, "failed allocations"),
    LOG_SLAB(LOGGING, Syntax.RING, "slabs made and destroyed");

    static final String OFF = "off";

    private final OptionList list;
    private final String itemName;
    private final Syntax syntax;
    private final String defaultText;
    private final String meaning;

    Option(OptionList list, Syntax syntax, String meaning) {
        this(list, syntax, OFF, meaning);
    }

    Option(OptionList list, Syntax syntax, String defaultText, String meaning) {
        this.list = list;
        this.itemName = name().toLowerCase(Locale.ROOT).replace("log_", "");
        this.syntax = syntax;
        this.defaultText = defaultText;
        this.meaning = meaning;
    }

    public OptionList list() {
        return list;
    }

    /** Returns the name as it is written in a list. */
    public String itemName() {
        return itemName;
    }

    /** Returns how the item is written, such as {@code audit[=N]}. */
    public String usage() {
        return itemName + syntax.placeholder();
    }

    /** Returns the values allowed, in words, or empty text where {@link #usage()} says it all. */
    public String range() {
        return syntax.range();
    }

    /** Returns what holds when the item is absent, as a value or in words. */
    public String defaultText() {
        return defaultText;
    }

    public String meaning() {
        return meaning;
    }

    /** Returns the item with a value in bytes, nanoseconds or units, for the typed setters of the builder. */
    public String withValue(long value) {
        if (!syntax.allows(value)) {
            String range = this == MAX_MEMORY ? "1 or more" : range();
            throw new IllegalArgumentException(itemName + " must be " + range + ", not " + syntax.format(value));
        }
        // A small limit with no unit is taken for a slip.
        return itemName + "=" + syntax.format(value) + (this == MAX_MEMORY && value % KIB != 0 ? "b" : "");
    }

    /** Parses a value as {@link Syntax#parse} does, but only an item that can be off is ever {@link Syntax#OFF}. */
    long parse(String text) {
        long value = syntax.parse(text);
        if (value != Syntax.OFF) {
            return value;
        }
        return switch (this) {
            case PERTHREAD_CACHE, REAP_INTERVAL, SBRK_MINALLOC -> 0;
            case SIZE_ADD, SIZE_REMOVE -> Sizes.BAD;
            default -> defaultText.equals(OFF) || this == MAXVERIFY ? value : Sizes.BAD;
        };
    }

    Syntax syntax() {
        return syntax;
    }

    long defaultValue() {
        return switch (this) {
            case MAX_MEMORY -> MachineMemory.limit();
            case CONCURRENCY -> Math.min(Runtime.getRuntime().availableProcessors(), syntax.max());
            case MAXVERIFY -> Long.MAX_VALUE;
            default -> defaultText.equals(OFF) ? 0 : syntax.parse(defaultText);
        };
    }

    static @Nullable Option find(OptionList list, String itemName) {
        for (Option option : values()) {
            if (option.list == list && option.itemName.equals(itemName)) {
                return option;
            }
        }
        return null;
    }

    /** Returns the first row of that name, in any list. */
    static @Nullable Option find(String itemName) {
        for (Option option : values()) {
            if (option.itemName.equals(itemName)) {
                return option;
            }
        }
        return null;
    }
}
