package io.umem.netty;

import io.umem.Umem;

/** Where one allocator's direct blocks come from, and the sum of their sizes. It is one object because each load shows. */
final class Blocks extends ThreadSum {
    final UmemByteBufAllocator allocator;
    final Umem umem;

    Blocks(Umem umem, UmemByteBufAllocator allocator) {
        this.allocator = allocator;
        this.umem = umem;
    }
}
