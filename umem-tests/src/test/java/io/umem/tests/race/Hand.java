package io.umem.tests.race;

import io.umem.Umem;
import io.umem.internal.NativeMemory;
import java.util.ArrayDeque;

/** The blocks that one thread holds, each with a stamp that no other has. It adds no ordering between threads. */
final class Hand {
    private final Umem umem;
    private final ArrayDeque<Card> blocks = new ArrayDeque<>();
    private long lastStamp;

    private record Card(long address, long size, long stamp) {}

    Hand(Umem umem, int number) {
        this.umem = umem;
        lastStamp = (long) number << 32;
    }

    long take(long size) {
        long address = umem.alloc(size);
        Race.require(address != Umem.NULL, "an allocation failed");
        NativeMemory.putLong(address, note(address, size));
        return address;
    }

    void take(int count, long size) {
        for (int i = 0; i < count; i++) {
            take(size);
        }
    }

    /** Frees the oldest blocks. */
    void free(int count) {
        for (int i = 0; i < count; i++) {
            Card block = oldest();
            Race.require(NativeMemory.getLong(block.address) == block.stamp, "a block was issued twice, or purged");
            umem.free(block.address, block.size);
        }
    }

    void freeAll() {
        free(blocks.size());
    }

    void passAllTo(Hand other) {
        other.blocks.addAll(blocks);
        blocks.clear();
    }

    long bytes() {
        return blocks.stream().mapToLong(Card::size).sum();
    }

    private long note(long address, long size) {
        blocks.addLast(new Card(address, size, ++lastStamp));
        return lastStamp;
    }

    private Card oldest() {
        return blocks.removeFirst();
    }
}
