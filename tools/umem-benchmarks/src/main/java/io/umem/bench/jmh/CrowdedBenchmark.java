package io.umem.bench.jmh;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAllocator;
import io.umem.bench.workload.Loop;
import io.umem.bench.workload.Workload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * A workload on a default allocator, in a process that also uses a debugging allocator and several object caches. The
 * crowd runs before every iteration, so the JIT's profiles of umem's code are full of it.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls start
public class CrowdedBenchmark extends Pinned {
    private static final int CROWD_OPERATIONS = 256;

    @Param("pair")
    public String workload;

    /** Whether the debugging allocator also runs through the measured loop, whose calls then have two receivers. */
    @Param("false")
    public boolean sameCallSites;

    /** What the other allocator has in {@code UMEM_DEBUG}. */
    @Param("default")
    public String debug;

    private final Umem umem = UmemAllocator.settled(Umem.builder());
    private final List<ObjectCache> caches = new ArrayList<>();
    private final long[] held = new long[CROWD_OPERATIONS];
    private Umem debugging;
    private Loop loop;

    @Setup
    public void start() {
        debugging = UmemAllocator.settled(Umem.builder().debug(debug));
        for (Umem owner : List.of(umem, debugging)) {
            caches.add(owner.cache("plain", 48).build());
            caches.add(owner.cache("aligned", 200).alignment(64).build());
            caches.add(owner.cache("constructed", 1000)
                    .constructor((buffer, flag) -> {
                        buffer.fill((byte) 0);
                        return true;
                    })
                    .destructor(buffer -> buffer.set(JAVA_BYTE, 0, (byte) 0))
                    .build());
        }
        for (int i = 0; i < 32; i++) {
            crowd();
        }
        if (sameCallSites) {
            try (Loop debugged = Workload.named(workload).start(new UmemAllocator(debugging))) {
                for (int i = 0; i < 16; i++) {
                    debugged.round();
                }
            }
        }
        loop = Workload.named(workload).start(new UmemAllocator(umem));
    }

    @Setup(Level.Iteration)
    public void crowd() {
        for (int size = 16; size <= 16 * CROWD_OPERATIONS; size += 16) {
            debugging.free(Memory.touch(debugging.alloc(size)), size);
        }
        for (ObjectCache cache : caches) {
            Arrays.setAll(held, i -> Memory.touch(cache.alloc()));
            Arrays.stream(held).forEach(cache::free);
        }
    }

    @Benchmark
    public void round() {
        loop.round();
    }

    @TearDown
    public void stop() {
        loop.close();
        caches.forEach(ObjectCache::close);
        debugging.close();
        umem.close();
    }
}
