package io.umem.tests.fault;

import static io.umem.Umem.NULL;

import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/** Live blocks of one kind. Its books need no call and no Java heap, so every error comes from the allocator. */
final class Stock {
    final long size;

    private final LongSupplier source;
    private final LongConsumer sink;
    private final long[] blocks = new long[2048];
    private int count;

    Stock(long size, LongSupplier source, LongConsumer sink) {
        this.size = size;
        this.source = source;
        this.sink = sink;
    }

    void take() {
        long block = source.getAsLong();
        if (block != NULL) {
            blocks[count++] = block;
        }
    }

    Stock take(int more) {
        for (int i = 0; i < more; i++) {
            take();
        }
        return this;
    }

    /** A free that throws may have taken effect, so its block is given up. */
    void give() {
        sink.accept(blocks[--count]);
    }

    void give(int some) {
        for (int i = 0; i < some; i++) {
            give();
        }
    }

    void giveAll() {
        give(count);
    }

    /** Hands the top block to {@code mover}, which keeps it unless it returns {@code NULL}. */
    void moveTo(Stock other, LongUnaryOperator mover) {
        long moved = mover.applyAsLong(blocks[--count]);
        if (moved == NULL) {
            count++;
        } else {
            other.blocks[other.count++] = moved;
        }
    }

    long top() {
        return blocks[count - 1];
    }

    LongStream addresses() {
        return Arrays.stream(blocks, 0, count);
    }
}
