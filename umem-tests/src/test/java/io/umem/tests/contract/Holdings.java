package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.GIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** The blocks that one owner holds. It is not thread-safe. */
public final class Holdings {
    private final Umem umem;
    private final List<Stamped> blocks = new ArrayList<>();
    private long bytes;

    public Holdings(Umem umem) {
        this.umem = umem;
    }

    /** Allocates a block, which must succeed, and returns its address. */
    public long alloc(long size) {
        return add(Stamped.alloc(umem, size));
    }

    public void alloc(int count, long size) {
        for (int i = 0; i < count; i++) {
            alloc(size);
        }
    }

    /** Allocates buffers that have no constructed state to keep. */
    public void alloc(int count, ObjectCache cache, long size) {
        for (int i = 0; i < count; i++) {
            add(Stamped.of(umem, cache.alloc(), size, cache::free));
        }
    }

    /** Allocates a block if there is room, and returns whether there was. */
    public boolean tryAlloc(long size) {
        long address = umem.alloc(size);
        if (address != NULL) {
            add(Stamped.of(umem, address, size));
        }
        return address != NULL;
    }

    /** Allocates blocks of {@code size} until one is refused. */
    public void exhaust(long size) {
        while (tryAlloc(size)) {
            assertThat(bytes).isLessThanOrEqualTo(GIB);
        }
    }

    public long add(Stamped block) {
        blocks.add(block);
        bytes += block.size();
        return block.address();
    }

    public int count() {
        return blocks.size();
    }

    /** Returns the bytes that were asked for. */
    public long bytes() {
        return bytes;
    }

    public void freeOne(Random random) {
        Collections.swap(blocks, random.nextInt(blocks.size()), blocks.size() - 1);
        freeLast();
    }

    public void freeLast() {
        Stamped block = blocks.removeLast();
        bytes -= block.size();
        block.free();
    }

    public void freeAll() {
        while (!blocks.isEmpty()) {
            freeLast();
        }
    }

    /** Checks that every block is intact, and that no two overlap. */
    public void check() {
        List<Stamped> sorted = new ArrayList<>(blocks);
        sorted.sort(Comparator.comparingLong(Stamped::address));
        long end = 0;
        for (Stamped block : sorted) {
            if (block.address() < end) {
                throw new AssertionError("two live blocks overlap at 0x" + Long.toHexString(block.address()));
            }
            block.check();
            end = block.address() + block.size();
        }
    }
}
