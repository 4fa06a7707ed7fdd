package io.umem.slab.thread;

import io.umem.slab.magazine.MagazineLayer;
import io.umem.slab.magazine.Stripes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A cache whose blocks are the numbers from 1 up, and which never hands one out again. */
final class FakeSupply implements Supply {
    final List<Long> returned = new ArrayList<>();
    long made;
    long inheritedAllocations;

    /** How many more blocks a flush may bring. */
    int room = Integer.MAX_VALUE;

    boolean exhausted;
    boolean closed;
    Runnable onInherit = () -> {};
    Runnable onMagazines = () -> {};

    private final int key;
    private final long blockSize;
    private final MagazineLayer magazines;

    FakeSupply(int key, long blockSize, Stripes stripes) {
        this.key = key;
        this.blockSize = blockSize;
        magazines = new MagazineLayer(stripes, blockSize, false, 3, true);
    }

    long make() {
        return ++made;
    }

    @Override
    public int key() {
        return key;
    }

    @Override
    public long blockSize() {
        return blockSize;
    }

    @Override
    public MagazineLayer magazines() {
        onMagazines.run();
        return magazines;
    }

    @Override
    public boolean isClosed() {
        return closed;
    }

    @Override
    public int refill(int stripe, long[] out, int offset, int wanted) {
        int count = exhausted ? 0 : wanted;
        for (int i = 0; i < count; i++) {
            out[offset + i] = make();
        }
        return count;
    }

    @Override
    public int flush(int stripe, long[] blocks, int offset, int count) {
        int accepted = Math.min(count, room);
        room -= accepted;
        Arrays.stream(blocks, offset, offset + accepted).forEach(returned::add);
        return accepted;
    }

    @Override
    public void inherit(long[] blocks, long allocations) {
        onInherit.run();
        Arrays.stream(blocks).forEach(returned::add);
        inheritedAllocations += allocations;
    }
}
