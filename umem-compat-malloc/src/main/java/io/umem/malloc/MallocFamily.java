package io.umem.malloc;

import static io.umem.Umem.NULL;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.internal.MallocHeap;
import io.umem.internal.MallocHeap.Part;
import io.umem.internal.MallocHeap.SmallBlocks;
import io.umem.internal.MallocHeap.Usage;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings;
import java.lang.foreign.Arena;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** C's rules, laid over the engine's {@link MallocHeap}. */
final class MallocFamily implements Malloc {
    /** Stands for every unsigned size that a {@code long} cannot hold. */
    private static final long TOO_LARGE = Long.MAX_VALUE;

    private static final int MIN_ALIGNMENT = 8;
    private static final int MIN_GRAIN = 16;

    private static volatile @Nullable Malloc global;

    /** Holds an {@link Errno}'s name: the constant itself, left on a thread, would pin our class loader. */
    @SuppressWarnings("ThreadLocalUsage") // each family has an errno of its own
    private final ThreadLocal<@Nullable String> errno = new ThreadLocal<>();

    private final Object tuning = new Object();

    @GuardedBy("tuning")
    private SmallBlocks rule = SmallBlocks.DEFAULT;

    /**
     * Wrapped, once, by {@code M_KEEP}, and read with no barrier. A call that is not ordered after that {@code mallopt}
     * may use either heap, and the wrapper is published safely by its final fields.
     */
    private MallocHeap heap;

    static {
        var _ = Errno.values(); // The first failure may come when the Java heap is too full to initialize a class.
    }

    MallocFamily(MallocHeap heap) {
        this.heap = heap;
    }

    static Malloc over(Umem umem) {
        if (Objects.requireNonNull(umem, "umem") instanceof MallocHeap.Factory factory) {
            return new MallocFamily(factory.newMallocHeap());
        }
        throw new IllegalArgumentException("malloc needs an allocator from Umem.builder() or Umem.global(), not a "
                + umem.getClass().getName());
    }

    static Malloc global() {
        Malloc family = global;
        return family != null ? family : makeGlobal(Umem.global());
    }

    /** Not a holder class, so that a failure to start reaches each caller as it was thrown. */
    private static synchronized Malloc makeGlobal(Umem umem) {
        if (global == null) {
            global = over(umem);
        }
        return global;
    }

    @Override
    public long malloc(long size) {
        long bytes = bytes(size);
        long address = heap.allocate(bytes);
        return address != NULL ? address : noMemory(bytes);
    }

    @Override
    public long calloc(long count, long size) {
        long bytes = bytes(product(count, size));
        long address = heap.allocateZeroed(bytes);
        return address != NULL ? address : noMemory(bytes);
    }

    @Override
    public long memalign(long alignment, long size) {
        if (size == 0 || Long.bitCount(alignment) != 1 || Long.compareUnsigned(alignment, MIN_ALIGNMENT) < 0) {
            return fail(Errno.EINVAL);
        }
        if (alignment < 0) {
            return fail(Errno.ENOMEM);
        }
        long bytes = bytes(size);
        long address = heap.allocateAligned(bytes, alignment);
        return address != NULL ? address : noMemory(Math.max(bytes, alignment));
    }

    @Override
    public long valloc(long size) {
        return memalign(heap.pageSize(), size);
    }

    @Override
    public void free(long address) {
        if (address != NULL) {
            heap.free(address);
        }
    }

    @Override
    public long usableSize(long address) {
        return address == NULL ? 0 : heap.usableSize(address);
    }

    @Override
    public long reallocarray(long address, long count, long size) {
        return realloc(address, product(count, size));
    }

    @Override
    public long realloc(long address, long size) {
        if (address == NULL) {
            return malloc(size);
        }
        if (size == 0) {
            heap.free(address);
            return NULL;
        }
        long moved = heap.reallocateQuickly(address, bytes(size));
        return moved != NULL ? moved : reallocSlowly(address, bytes(size));
    }

    private long reallocSlowly(long address, long bytes) {
        long usable = heap.usableSize(address);
        if (usable == 0) {
            return fail(Errno.EINVAL); // a bad address, which noabort has logged
        }
        return heap.resize(address, bytes) ? address : move(address, usable, bytes);
    }

    private long move(long from, long usable, long bytes) {
        long to = bytes > Settings.MAX_CLASS_SIZE && bytes > usable
                ? allocateWithHeadroom(usable, bytes)
                : heap.allocate(bytes);
        if (to == NULL) {
            return bytes <= usable ? from : noMemory(bytes);
        }
        NativeMemory.copy(from, to, Math.min(usable, bytes));
        try {
            heap.free(from);
        } catch (UmemException e) {
            heap.free(to); // the old block's guards are damaged, and the caller will never see the new one
            throw e;
        }
        return to;
    }

    /** Size classes grow geometrically, but pages do not: without headroom, small steps would copy quadratically. */
    private long allocateWithHeadroom(long usable, long bytes) {
        long roomy = usable + usable / 4;
        if (bytes >= roomy || roomy > heap.maxSize() - usable) {
            return heap.allocate(bytes);
        }
        long address = heap.allocateWithRoom(bytes, roomy);
        if (address != NULL) {
            var _ = heap.resize(address, bytes); // the room stays, but a redzone moves to where the caller's bytes end
        }
        return address;
    }

    /** Returns what to ask the heap for. It is never 0, so no live block has a usable size of 0. */
    private static long bytes(long size) {
        if (size > 0) {
            return size;
        }
        return size == 0 ? 1 : TOO_LARGE;
    }

    private static long product(long count, long size) {
        return Math.unsignedMultiplyHigh(count, size) == 0 ? count * size : TOO_LARGE;
    }

    private long noMemory(long bytes) {
        return fail(bytes == TOO_LARGE || bytes > heap.maxSize() ? Errno.ENOMEM : Errno.EAGAIN);
    }

    /** Sets this thread's errno, and returns {@code NULL}. */
    long fail(Errno reason) {
        errno.set(reason.name());
        return NULL;
    }

    @Override
    public Errno errno() {
        String name = errno.get();
        return name == null ? Errno.NONE : Errno.valueOf(name);
    }

    @Override
    public int mallopt(MalloptCommand command, int value) {
        synchronized (tuning) {
            boolean done = switch (Objects.requireNonNull(command, "command")) {
                case M_MXFAST -> value >= 0 && adopt(value, rule.grain(), rule.perSlab());
                case M_NLBLKS -> value > 0 && adopt(rule.limit(), rule.grain(), value);
                case M_GRAIN -> value > 0 && adopt(rule.limit(), roundGrain(value), rule.perSlab());
                case M_KEEP -> startKeeping();
            };
            return done ? 0 : 1;
        }
    }

    private static long roundGrain(long value) {
        return Math.ceilDiv(value, MIN_GRAIN) * MIN_GRAIN;
    }

    @GuardedBy("tuning")
    private boolean adopt(int limit, long grain, int perSlab) {
        SmallBlocks next = new SmallBlocks(limit, grain, perSlab);
        if (!heap.configure(next)) {
            return false;
        }
        rule = next;
        return true;
    }

    @GuardedBy("tuning")
    private boolean startKeeping() {
        if (heap.hasAllocatedSmall()) {
            return false;
        }
        if (!(heap instanceof KeepingHeap)) {
            heap = KeepingHeap.over(heap);
        }
        return true;
    }

    @Override
    public Mallinfo mallinfo() {
        MallocHeap current = heap;
        Usage usage = current.usage();
        Part small = usage.small();
        Part ordinary = usage.ordinary();
        long ordinaryFree = ordinary.freeBytes() + ordinary.overheadBytes();
        return new Mallinfo(
                small.overheadBytes() + small.usedBytes() + small.freeBytes() + ordinary.usedBytes() + ordinaryFree,
                ordinary.usedBlocks() + ordinary.freeBlocks(),
                small.usedBlocks() + small.freeBlocks(),
                small.slabs(),
                small.overheadBytes(),
                small.usedBytes(),
                small.freeBytes(),
                ordinary.usedBytes(),
                ordinaryFree,
                current instanceof KeepingHeap keeping ? keeping.keptBytes() : 0);
    }

    @Override
    public FunctionPointers functionPointers(Arena arena) {
        return new FunctionPointers(this, Objects.requireNonNull(arena, "arena"));
    }
}
