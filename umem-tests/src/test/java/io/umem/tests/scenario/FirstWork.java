package io.umem.tests.scenario;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.malloc.Malloc;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** What a program may do first with an allocator. It needs nothing but the library. */
@SuppressWarnings("ImmutableEnumChecker") // the lambdas capture nothing
public enum FirstWork {
    SURVIVORS("backend=sbrk", FirstWork::leaveSurvivors),
    LIMIT("backend=mmap,max_memory=2m,allocator=best", FirstWork::fill),
    EAGER("backend=jdk,allocator=first", FirstWork::leaveSurvivors),
    REGION("allocator=next", FirstWork::fill),
    HUGE_PAGES("", umem -> {
        long block = umem.alloc(24 << 20);
        leaveSurvivors(umem);
        umem.free(block, 24 << 20);
    }),
    CACHE("", umem -> {
        try (ObjectCache cache = umem.cache("first", 64).destructor(_ -> {}).build()) {
            cache.free(cache.alloc());
        }
    }),
    REALLOC("", umem -> {
        Malloc malloc = Malloc.over(umem);
        long block = malloc.calloc(1, 8);
        for (long size = 16; size <= 64 << 20; size *= 8) {
            block = malloc.realloc(block, size);
        }
        var _ = malloc.mallinfo();
        malloc.free(malloc.realloc(block, 1 << 20));
    }),
    INSPECT("", umem -> {
        long block = umem.alloc(100);
        Inspector inspector = umem.inspector();
        var _ = inspector.verify();
        var _ = inspector.whatis(block);
        var _ = inspector.outstandingSince(inspector.mark());
        var _ = inspector.log(Inspector.Log.SLAB);
        var _ = umem.stats();
        umem.free(block, 100);
    }),
    DOUBLE_FREE("", umem -> {
        long first = umem.alloc(100);
        long second = umem.alloc(100);
        umem.free(first, 100);
        umem.free(second, 100);
        try {
            umem.free(first, 100);
            umem.reap();
        } catch (UmemException expected) {
            return;
        }
        throw new AssertionError("the second free was not noticed");
    });

    private final String options;
    private final Consumer<Umem> work;

    FirstWork(String options, Consumer<Umem> work) {
        this.options = options;
        this.work = work;
    }

    /** Does one kind of work on a virtual thread, and closes the allocator. */
    public static void run(String name, String debug) throws Exception {
        FirstWork first = valueOf(name);
        Umem.Builder builder = Umem.builder()
                .ignoreEnvironment()
                .options("strict,jmx=off,reap_interval=0")
                .options(first.options)
                .debug(debug)
                .logging(debug.isEmpty() ? "" : "transaction,contents,fail,slab");
        if (first == REGION) {
            builder.backend(Backend.of(Arena.global().allocate(2 << 20, 1 << 16)));
        }
        try (Umem umem = builder.build()) {
            FutureTask<?> task = new FutureTask<>(() -> first.work.accept(umem), null);
            Thread.ofVirtual().start(task);
            task.get();
        }
    }

    private static void leaveSurvivors(Umem umem) {
        long[] blocks = LongStream.generate(() -> umem.alloc(5000)).limit(200).toArray();
        for (int survivors = 0; survivors < 2; survivors++) {
            for (int i = 0; i < blocks.length; i++) {
                if ((i % 4 == 0 ? 1 : 0) == survivors) {
                    umem.free(blocks[i], 5000);
                }
            }
            umem.reap();
        }
    }

    private static void fill(Umem umem) {
        for (long size : new long[] {30_000, 200_000}) {
            long[] blocks = LongStream.generate(() -> umem.allocAligned(size, 1 << 15))
                    .takeWhile(block -> block != Umem.NULL)
                    .toArray();
            LongStream.of(blocks).forEach(block -> umem.freeAligned(block, size, 1 << 15));
        }
    }
}
