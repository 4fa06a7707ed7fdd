package io.umem.bench.jmh;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAddresses;
import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Getting a constructed object: from a cache, or by allocating and constructing. The object is an empty hash node. */
@State(Scope.Thread)
@OperationsPerInvocation(ObjectCacheBenchmark.ROUND)
public class ObjectCacheBenchmark extends Pinned {
    static final int ROUND = 1024;
    private static final int SIZE = 256;

    private final Umem umem = UmemAddresses.settled(Umem.builder());
    private final ObjectCache cache = umem.cache("node", SIZE)
            .constructor((buffer, flag) -> {
                construct(buffer);
                return true;
            })
            .build();

    /** Clears the buckets, and links the node to itself. */
    private static void construct(MemorySegment node) {
        node.fill((byte) 0);
        node.set(JAVA_LONG, 8, node.address());
        node.set(JAVA_LONG, 16, node.address());
    }

    @Benchmark
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void cached() {
        for (int i = 0; i < ROUND; i++) {
            cache.free(Memory.touch(cache.alloc()));
        }
    }

    @Benchmark
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void constructed() {
        for (int i = 0; i < ROUND; i++) {
            long node = umem.alloc(SIZE);
            construct(umem.segment(node, SIZE));
            umem.free(Memory.touch(node), SIZE);
        }
    }

    @TearDown
    public void stop() {
        cache.close();
        umem.close();
    }
}
