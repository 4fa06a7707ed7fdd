package io.umem.bench.allocator;

import io.umem.Block;
import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.CompilerControl;

/** umem's zeroed, closeable blocks. */
@CompilerControl(CompilerControl.Mode.INLINE)
final class BlockSlots extends ObjectSlots<Block> {
    private final Umem umem;

    BlockSlots(Umem umem, int count) {
        super(count);
        this.umem = umem;
    }

    @Override
    Block acquire(int size) {
        Block block = umem.allocate(size);
        Memory.touch(block.address());
        return block;
    }

    @Override
    void release(Block block) {
        block.close();
    }

    @Override
    Block reacquire(Block block, int size) {
        Block moved = acquire(size);
        MemorySegment.copy(block.segment(), 0, moved.segment(), 0, Math.min(size, block.size()));
        release(block);
        return moved;
    }
}
