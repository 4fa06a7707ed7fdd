package io.umem.bench.jmh;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.Umem;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.bench.workload.Steps;
import io.umem.bench.workload.Workload;
import java.lang.foreign.Arena;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Opens a confined arena, allocates and touches 8 blocks of 16 to 1,023 bytes, and closes it. */
@State(Scope.Thread)
public class ArenaBenchmark extends Pinned {
    private static final int BLOCKS = 8;

    private final Umem umem = UmemAddresses.settled(Umem.builder());
    private final long[] steps = Workload.steps("pair");
    private int position;

    @Benchmark
    public void umem() {
        try (Arena arena = umem.newConfinedArena()) {
            fill(arena);
        }
    }

    @Benchmark
    public void jdk() {
        try (Arena arena = Arena.ofConfined()) {
            fill(arena);
        }
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    private void fill(Arena arena) {
        for (int i = 0; i < BLOCKS; i++) {
            arena.allocate(Steps.size(steps[position + i])).set(JAVA_BYTE, 0, (byte) 1);
        }
        position = (position + BLOCKS) % Steps.COUNT;
    }

    @TearDown
    public void stop() {
        umem.close();
    }
}
