package io.umem.bench.run;

import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import java.util.Optional;

/**
 * One cell of a suite's table.
 *
 * @param row the workload, with any variant after a slash
 * @param column the allocator or mode
 * @param library what must be installed
 */
public record Job(String row, String column, Optional<CLibrary> library, Task task) {
    /** A job that needs nothing installed. */
    public Job(String row, String column, Task task) {
        this(row, column, Optional.empty(), task);
    }

    public Job(String row, Contender contender, Task task) {
        this(row, contender.label(), contender.library(), task);
    }
}
