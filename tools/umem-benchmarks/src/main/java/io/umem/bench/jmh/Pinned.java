package io.umem.bench.jmh;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.BitSet;
import java.util.Optional;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * A benchmark whose thread stays on the first processor that it may use, where the system allows. Each processor of a
 * shared machine has slow spells of its own, so forks that are compared must run on the same one.
 */
@State(Scope.Thread)
public abstract class Pinned {
    private static final long MASK_BYTES = 128;
    private static final Optional<MethodHandle> GET = bind("sched_getaffinity");
    private static final Optional<MethodHandle> SET = bind("sched_setaffinity");

    /** It is done for each iteration, since a virtual thread may have moved to another carrier. */
    @Setup(Level.Iteration)
    public void pin() throws Throwable {
        if (GET.isEmpty() || SET.isEmpty() || startsThreads()) {
            return;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mask = arena.allocate(MASK_BYTES);
            if ((int) GET.get().invokeExact(0, MASK_BYTES, mask) == 0) {
                int first = BitSet.valueOf(mask.toArray(JAVA_BYTE)).nextSetBit(0);
                mask.fill((byte) 0).set(JAVA_BYTE, first / 8, (byte) (1 << (first % 8)));
                var _ = (int) SET.get().invokeExact(0, MASK_BYTES, mask);
            }
        }
    }

    /** Returns whether the benchmark has threads of its own, which would inherit the one processor. */
    boolean startsThreads() {
        return false;
    }

    @SuppressWarnings("restricted")
    private static Optional<MethodHandle> bind(String name) {
        Linker linker = Linker.nativeLinker();
        return linker.defaultLookup()
                .find(name)
                .map(function ->
                        linker.downcallHandle(function, FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS)));
    }
}
