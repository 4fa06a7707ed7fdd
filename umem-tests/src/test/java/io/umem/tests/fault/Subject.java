package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.GIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** An allocator that is put through errors, with the books that tell afterwards whether it came to harm. */
final class Subject {
    static final long LIMIT = GIB;

    final Umem umem;
    final Malloc malloc;

    /** Blocks that no operation has in hand, so that none of them may be lost. */
    final Stock bystanders;

    /** How many blocks an operation that frees needs, since it gives one up for each error. */
    final int spares;

    /** What is left to close once all the stocks are given back. */
    final List<Runnable> closers = new ArrayList<>();

    /** The bytes of the blocks that were in hand when an error struck. */
    long mayBeLost;

    /** The buffers of caches that no error may lose one of, which have been constructed and not destroyed. */
    int constructed;

    boolean closed;

    private final List<Stock> stocks = new ArrayList<>();

    Subject(String debug, int spares) {
        this.spares = spares;
        umem = Allocators.builder("jmx=off").maxMemory(LIMIT).debug(debug).build();
        malloc = Malloc.over(umem);
        bystanders = sized(256);
    }

    Stock add(Stock stock) {
        stocks.add(stock);
        return stock;
    }

    Stock sized(long size) {
        return add(new Stock(size, () -> umem.alloc(size), block -> umem.free(block, size)));
    }

    Stock malloced(long size) {
        return add(new Stock(size, () -> malloc.malloc(size), malloc::free));
    }

    Stock objects() {
        ObjectCache cache = umem.cache("objects", 700)
                .constructor((_, _) -> true)
                .destructor(_ -> {})
                .build();
        return add(new Stock(700, cache::alloc, cache::free));
    }

    /** Returns a cache with nothing outstanding, whose buffers lie in this thread's bin and in the depot. */
    ObjectCache usedCache() {
        ObjectCache cache = umem.cache("used", 20_000)
                .constructor((_, _) -> ++constructed > 0)
                .destructor(_ -> constructed--)
                .build();
        new Stock(20_000, cache::alloc, cache::free).take(20).giveAll();
        return cache;
    }

    /** To be called by the thread that met the errors, since damage to its bins shows to no other. */
    void checkAndClose() {
        if (!closed) {
            stocks.forEach(stock -> stock.take(20));
        }
        assertNoOverlap();
        assertSound(umem);
        stocks.forEach(Stock::giveAll);
        closers.forEach(Runnable::run);
        umem.reap();
        assertSound(umem);
        assertThat(umem.inspector().recentErrors()).isEmpty();
        long lost = umem.stats().usedBytes();
        assertThat(lost).as("bytes lost").isLessThanOrEqualTo(mayBeLost);
        umem.close();
        assertThat(constructed).as("buffers never destroyed").isZero();
        if (lost == 0) {
            assertThat(umem.stats().reservedBytes()).as("reserved after close").isZero();
            assertThat(umem.stats().committedBytes())
                    .as("committed after close")
                    .isZero();
        }
    }

    private void assertNoOverlap() {
        Map<Long, Long> sizes = new TreeMap<>();
        for (Stock stock : stocks) {
            stock.addresses().forEach(block -> {
                if (sizes.put(block, stock.size) != null) {
                    throw new AssertionError("a live block was handed out again");
                }
            });
        }
        long end = 0;
        for (Map.Entry<Long, Long> block : sizes.entrySet()) {
            if (block.getKey() < end) {
                throw new AssertionError("two live blocks overlap");
            }
            end = block.getKey() + block.getValue();
        }
    }
}
