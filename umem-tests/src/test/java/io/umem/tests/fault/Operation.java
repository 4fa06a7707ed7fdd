package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.KIB;

import io.umem.Block;
import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.Umem;
import java.lang.foreign.Arena;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;

/** Each thing that can be asked of an allocator. They come in an order in which none has to use a later one first. */
enum Operation {
    ALLOC(s -> taking(s.sized(64), 60)),
    ALLOC_FROM_NEW_SLABS(s -> taking(s.sized(40 * KIB), 12)),
    ZALLOC(s -> taking(s, 3000, () -> s.umem.zalloc(3000))),
    ALLOC_ALIGNED(s -> taking(aligned(s, 512), 20)),
    ALLOC_LARGE(s -> taking(s.sized(Operation.LARGE), 4)),
    ZALLOC_LARGE(s -> taking(s, Operation.LARGE, () -> s.umem.zalloc(Operation.LARGE))),
    FREE(s -> giving(s, s.sized(64))),
    FREE_TO_SLABS(s -> giving(s, s.sized(40 * KIB))),
    FREE_ALIGNED(s -> giving(s, aligned(s, 64 * KIB))),
    FREE_LARGE(s -> giving(s, s.sized(Operation.LARGE))),
    MALLOC(s -> taking(s.malloced(20), 40)),
    CALLOC(s -> taking(s.add(new Stock(900, () -> s.malloc.calloc(3, 300), s.malloc::free)), 20)),
    MEMALIGN(s -> taking(s.add(new Stock(50, () -> s.malloc.memalign(256, 50), s.malloc::free)), 20)),
    MALLOC_FREE(s -> giving(s, s.malloced(100))),
    REALLOC(s -> reallocating(s, 100, 5000)),
    REALLOC_LARGER(s -> reallocating(s, 132 * KIB, Operation.LARGE)),
    REALLOC_SMALLER(s -> reallocating(s, Operation.LARGE, 132 * KIB)),
    MALLINFO(s -> once(s.malloc::mallinfo)),
    CACHE_BUILD(s -> once(() -> s.umem.cache("new", 48).build())),
    CACHE_ALLOC(s -> taking(s.objects(), 20)),
    CACHE_FREE(s -> giving(s, s.objects())),
    CACHE_CLOSE(s -> {
        ObjectCache cache = s.usedCache();
        return once(cache::close);
    }),
    BLOCK(s -> new Attempt(() -> s.umem.allocate(500).close(), 3, 500)),
    BLOCK_CLOSE(Operation::closingBlocks),
    CONFINED_ARENA_ALLOCATE(s -> allocatingIn(s, s.umem.newConfinedArena())),
    SHARED_ARENA_ALLOCATE(s -> allocatingIn(s, s.umem.newSharedArena())),
    CONFINED_ARENA_CLOSE(s -> closing(s, s.umem.newConfinedArena())),
    SHARED_ARENA_CLOSE(s -> closing(s, s.umem.newSharedArena())),
    REFUSAL(s -> {
        s.sized(Operation.LARGE).take();
        return once(() -> s.umem.alloc(Subject.LIMIT - 64 * KIB));
    }),
    REAP(s -> {
        var _ = s.usedCache();
        return once(s.umem::reap);
    }),
    STATS(s -> once(s.umem::stats)),
    VERIFY(s -> once(s.umem.inspector()::verify)),
    WHATIS(s -> {
        Inspector inspector = s.umem.inspector();
        long block = s.sized(64).take(1).top();
        return once(() -> inspector.whatis(block + 1));
    }),
    OUTSTANDING(s -> once(s.umem.inspector()::outstanding)),
    CLOSE(s -> {
        var _ = s.usedCache();
        return once(() -> {
            s.closed = true;
            s.umem.close();
        });
    });

    private static final long LARGE = 200 * KIB;

    @SuppressWarnings("ImmutableEnumChecker") // none has any state
    private final Function<Subject, Attempt> preparation;

    /**
     * An operation that is ready to be run, and to be run again after an error.
     *
     * @param times how often it has to return
     * @param bytesInHand the bytes that its caller has no hold on meanwhile
     */
    record Attempt(Runnable action, int times, long bytesInHand) {}

    Operation(Function<Subject, Attempt> preparation) {
        this.preparation = preparation;
    }

    Attempt prepare(Subject subject) {
        return preparation.apply(subject);
    }

    private static Attempt once(Runnable action) {
        return new Attempt(action, 1, 0);
    }

    private static Stock aligned(Subject s, long size) {
        return s.add(new Stock(size, () -> s.umem.allocAligned(size, size), b -> s.umem.freeAligned(b, size, size)));
    }

    private static Attempt taking(Subject s, long size, LongSupplier source) {
        Umem umem = s.umem;
        return taking(s.add(new Stock(size, source, block -> umem.free(block, size))), 6);
    }

    private static Attempt taking(Stock stock, int times) {
        return new Attempt(stock::take, times, stock.size);
    }

    private static Attempt giving(Subject s, Stock stock) {
        return new Attempt(stock.take(s.spares + 40)::give, 40, stock.size);
    }

    private static Attempt reallocating(Subject s, long from, long to) {
        Stock before = s.malloced(from).take(s.spares);
        Stock after = s.malloced(to);
        LongUnaryOperator mover = block -> s.malloc.realloc(block, to);
        return new Attempt(() -> before.moveTo(after, mover), 3, from + to);
    }

    /** A block whose close threw is closed again, which must not free it twice. */
    private static Attempt closingBlocks(Subject s) {
        Block[] blocks = new Block[s.spares + 20];
        for (int i = 0; i < blocks.length; i++) {
            blocks[i] = s.umem.allocate(500);
            s.closers.add(blocks[i]::close);
        }
        int[] next = {0};
        return new Attempt(() -> blocks[next[0]++].close(), 20, 500);
    }

    private static Attempt allocatingIn(Subject s, Arena arena) {
        s.closers.add(arena::close);
        return new Attempt(() -> arena.allocate(3000), 8, 3000);
    }

    /** A close that threw is tried again, and has lost a block only if it had begun to free them. */
    private static Attempt closing(Subject s, Arena arena) {
        for (int i = 0; i < 40; i++) {
            arena.allocate(3000);
        }
        return once(() -> {
            boolean resumed = !arena.scope().isAlive();
            try {
                s.mayBeLost += resumed ? 3 * KIB : 0;
                arena.close();
            } catch (IllegalStateException alreadyClosed) {
                // The attempt before got that far.
            }
        });
    }
}
