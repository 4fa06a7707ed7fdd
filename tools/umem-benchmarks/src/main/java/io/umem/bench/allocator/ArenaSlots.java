package io.umem.bench.allocator;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.CompilerControl;

/** A confined arena of the JDK's for each block, which is the only way to free its blocks one by one. */
@CompilerControl(CompilerControl.Mode.INLINE)
final class ArenaSlots extends ObjectSlots<ArenaSlots.Lent> {
    record Lent(Arena arena, MemorySegment segment) {}

    ArenaSlots(int count) {
        super(count);
    }

    @Override
    @SuppressWarnings("MustBeClosedChecker") // by release
    Lent acquire(int size) {
        Arena arena = Arena.ofConfined();
        MemorySegment segment = arena.allocate(size);
        Memory.touch(segment.address());
        return new Lent(arena, segment);
    }

    @Override
    void release(Lent block) {
        block.arena.close();
    }

    @Override
    Lent reacquire(Lent block, int size) {
        Lent moved = acquire(size);
        MemorySegment.copy(block.segment, 0, moved.segment, 0, Math.min(size, block.segment.byteSize()));
        release(block);
        return moved;
    }
}
