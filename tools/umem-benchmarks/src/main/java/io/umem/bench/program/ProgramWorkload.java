package io.umem.bench.program;

import io.umem.bench.allocator.AddressAllocator;
import java.util.List;

/** A program in progress. */
public interface ProgramWorkload extends AutoCloseable {
    /** The nine programs. */
    List<String> NAMES =
            List.of("cold", "load", "table", "phases", "zeroed", "strings", "columns", "medium8", "virtual");

    /** One more, which is reported apart from those. */
    String CROWD = "crowd";

    /** Sets a program up, with its amount of memory or work divided by {@code shrink}. */
    static ProgramWorkload start(String name, AddressAllocator allocator, int shrink) {
        return switch (name) {
            case "cold" -> new Cold(allocator.slots(0));
            case "load" -> new Load(allocator.slots(0), shrink);
            case "table" -> new ValueTable(allocator.mallocSlots(0), shrink);
            case "phases" -> new Phases(allocator.slots(0), shrink);
            case "zeroed" -> new Zeroed(allocator.slots(0));
            case "strings" -> new Strings(allocator.mallocSlots(0), shrink);
            case "columns" -> new Columns(allocator.slots(0), shrink);
            case "medium8" -> new MediumThreads(allocator.slots(0), shrink);
            case "virtual" -> new VirtualRequests(allocator.slots(0), shrink);
            case CROWD -> new VirtualCrowd(allocator.slots(0), shrink);
            default ->
                throw new IllegalArgumentException(
                        "no program is called " + name + "; choose from " + String.join(", ", NAMES) + ", " + CROWD);
        };
    }

    /** Does a round of the work, and returns how many operations that was. */
    long round();

    /** Frees every block that is still live, and ends the program's threads. */
    @Override
    default void close() {}
}
