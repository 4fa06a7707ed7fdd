package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import com.google.errorprone.annotations.Keep;
import io.umem.internal.NativeMemory;
import io.umem.slab.heap.Heap;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** When a block of a malloc's slabs stays where it is for a new size, and how it moves to another such block. */
final class Realloc {
    /** A block up to this size is never moved to make it smaller. */
    private static final int NOT_WORTH_SHRINKING = 128;

    private Realloc() {}

    /** Returns a handle that takes the family, an address and a size, and returns the new address or else 0. */
    static MethodHandle handle() {
        try {
            MethodType type = MethodType.methodType(long.class, MallocFamily.class, long.class, long.class);
            return MethodHandles.lookup().findStatic(Realloc.class, "inSlabs", type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no method for realloc", e);
        }
    }

    static boolean suits(long usable, long size) {
        return size <= usable && (size >= usable / 2 || usable <= NOT_WORTH_SHRINKING);
    }

    @Keep
    private static long inSlabs(MallocFamily family, long address, long size) {
        long usable = family.sizeInTables(address);
        if (usable == 0 || !SizeClasses.isSmall(size)) {
            return 0;
        }
        if (suits(usable, size)) {
            return address;
        }
        // A block that grows is likely to grow again, so it gets at least a quarter more.
        long roomy = Math.min(usable + usable / 4, MAX_CLASS_SIZE);
        long moved = family.allocate(size > usable ? Math.max(size, roomy) : size);
        if (moved != 0) {
            copyWords(address, moved, Heap.roundUp(Math.min(size, usable), 8));
            family.free(address);
        }
        return moved;
    }

    /** Up to four words are copied with no loop, whose end would be mispredicted. */
    private static void copyWords(long from, long to, long bytes) {
        if (bytes > 32) {
            NativeMemory.copy(from, to, bytes);
            return;
        }
        long last = bytes - 8;
        long second = Math.min(8, last);
        long third = Math.min(16, last);
        NativeMemory.putLong(to, NativeMemory.getLong(from));
        NativeMemory.putLong(to + second, NativeMemory.getLong(from + second));
        NativeMemory.putLong(to + third, NativeMemory.getLong(from + third));
        NativeMemory.putLong(to + last, NativeMemory.getLong(from + last));
    }
}
