package io.umem.bench.jmh;

import static org.lwjgl.system.MemoryUtil.memAlloc;
import static org.lwjgl.system.MemoryUtil.memFree;

import io.umem.bench.allocator.Memory;
import io.umem.bench.workload.Steps;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import org.lwjgl.system.Configuration;
import org.lwjgl.system.JNI;
import org.lwjgl.system.MemoryUtil;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** LWJGL's allocation calls, on the allocator that its system property names. */
@State(Scope.Thread)
@OperationsPerInvocation(LwjglBenchmark.ROUND)
public class LwjglBenchmark extends Pinned {
    static final int ROUND = 1024;
    private static final int LIVE = 16_384;

    private final long[] steps = Steps.draw(LIVE, 16, 1023, 1);
    private final ByteBuffer[] live = Arrays.stream(Steps.sizesBefore(steps, 0))
            .mapToObj(MemoryUtil::memAlloc)
            .toArray(ByteBuffer[]::new);
    private final long malloc = MemoryUtil.getAllocator().getMalloc();
    private final long free = MemoryUtil.getAllocator().getFree();
    private int position;

    /** LWJGL silently falls back to the system's allocator, which must not be measured under another name. */
    @Setup
    public void checkTheAllocator() {
        String wanted = String.valueOf(Configuration.MEMORY_ALLOCATOR.get());
        String found = MemoryUtil.getAllocator().getClass().getName();
        if (!wanted.equals("system") && !found.toLowerCase(Locale.ROOT).contains(wanted.toLowerCase(Locale.ROOT))) {
            throw new IllegalStateException("LWJGL was asked for " + wanted + ", and uses " + found);
        }
    }

    @Benchmark
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void pair() {
        int start = nextRound();
        for (int i = start; i < start + ROUND; i++) {
            memFree(memAlloc(Steps.size(steps[i])).put(0, (byte) 1));
        }
    }

    @Benchmark
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void churn() {
        int start = nextRound();
        for (int i = start; i < start + ROUND; i++) {
            int slot = Steps.slot(steps[i]);
            memFree(live[slot]);
            live[slot] = memAlloc(Steps.size(steps[i])).put(0, (byte) 1);
        }
    }

    @Benchmark
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void pointers() {
        int start = nextRound();
        for (int i = start; i < start + ROUND; i++) {
            JNI.invokePV(Memory.touch(JNI.invokePP((long) Steps.size(steps[i]), malloc)), free);
        }
    }

    private int nextRound() {
        position = (position + ROUND) % Steps.COUNT;
        return position;
    }
}
