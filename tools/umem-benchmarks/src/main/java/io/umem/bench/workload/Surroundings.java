package io.umem.bench.workload;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.malloc.Malloc;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** An allocator in the circumstances of a {@link Cliff}. The thread that will measure it must make this. */
public final class Surroundings implements AutoCloseable {
    private static final long GIB = 1L << 30;
    private static final int[] BALLAST_SIZES = {64, 512, 4096, 16_384, 65_536};
    private static final int OTHER_OPERATIONS = 64;

    private final Cliff cliff;
    private final long ballast;
    private final Umem umem;
    private final List<Umem> others = new ArrayList<>();
    private final List<Malloc> otherMallocs = new ArrayList<>();
    private final List<ObjectCache> caches = new ArrayList<>();
    private Runnable freeBallast = () -> {};

    /** {@code shrink} divides the size of a big heap. */
    public Surroundings(Cliff cliff, int shrink) {
        this.cliff = cliff;
        Umem.Builder builder = Umem.builder();
        ballast = switch (cliff) {
            case ONE_GIB -> GIB / shrink;
            case TEN_GIB, MALLOC_TEN_GIB -> 10 * GIB / shrink;
            default -> 0;
        };
        switch (cliff) {
            case SECOND -> addOthers(1, "");
            case THIRTIETH -> addOthers(29, "");
            case CROWDED, SAME_SITES -> addOthers(1, "default");
            case EDITED_CLASSES -> builder.options("size_add=72,size_add=1000,size_add=3000,size_remove=256");
            case ONE_GIB, TEN_GIB, MALLOC_TEN_GIB -> builder.maxMemory(16 * GIB);
            default -> {}
        }
        umem = UmemAddresses.settled(builder);
        switch (cliff) {
            case MALLOC_SECOND -> addMallocs(1);
            case MALLOC_THIRTIETH -> addMallocs(29);
            case CROWDED, SAME_SITES -> List.of(umem, others.getFirst()).forEach(this::addCaches);
            default -> {}
        }
        for (int i = 0; i < 32; i++) {
            useOthers();
        }
    }

    /** Starts a workload that asks for slots once. */
    public Loop start(Workload workload) {
        if (cliff == Cliff.SAME_SITES) {
            try (Loop debugged = workload.start(new UmemAddresses(others.getFirst()))) {
                for (int i = 0; i < 16; i++) {
                    debugged.round();
                }
            }
        }
        return workload.start(this::slots);
    }

    /** Allocates and frees a little with everything but the allocator that is measured. */
    public void useOthers() {
        for (int size = 16; size <= 16 * OTHER_OPERATIONS; size += 16) {
            for (Umem other : others) {
                other.free(Memory.touch(other.alloc(size)), size);
            }
            for (Malloc other : otherMallocs) {
                other.free(Memory.touch(other.malloc(size)));
            }
        }
        long[] held = new long[OTHER_OPERATIONS];
        for (ObjectCache cache : caches) {
            Arrays.setAll(held, i -> Memory.touch(cache.alloc()));
            Arrays.stream(held).forEach(cache::free);
        }
    }

    Umem measured() {
        return umem;
    }

    @Override
    public void close() {
        freeBallast.run();
        caches.forEach(ObjectCache::close);
        others.forEach(Umem::close);
        umem.close();
    }

    /** The ballast is never written, so it need not be resident, and the workload's blocks come after it. */
    private AddressSlots slots(int count) {
        UmemAddresses allocator = new UmemAddresses(umem);
        AddressSlots slots = cliff.base() == Cliff.MALLOC ? allocator.mallocSlots(count) : allocator.slots(count);
        long[] blocks = new long
                [(int) Math.ceilDiv(ballast, Arrays.stream(BALLAST_SIZES).sum()) * BALLAST_SIZES.length];
        for (int i = 0; i < blocks.length; i++) {
            blocks[i] = slots.acquire(ballastSize(i));
            if (blocks[i] == Umem.NULL) {
                throw new OutOfMemoryError("the heap cannot grow to " + ballast + " bytes");
            }
        }
        freeBallast = () -> IntStream.range(0, blocks.length).forEach(i -> slots.release(blocks[i], ballastSize(i)));
        return slots;
    }

    private static int ballastSize(int index) {
        return BALLAST_SIZES[index % BALLAST_SIZES.length];
    }

    private void addOthers(int count, String debug) {
        for (int i = 0; i < count; i++) {
            others.add(Umem.builder().debug(debug).build());
        }
    }

    private void addMallocs(int count) {
        for (int i = 0; i < count; i++) {
            otherMallocs.add(Malloc.over(umem));
        }
    }

    private void addCaches(Umem owner) {
        caches.add(owner.cache("plain", 48).build());
        caches.add(owner.cache("aligned", 200).alignment(64).build());
        caches.add(owner.cache("constructed", 1000)
                .constructor((buffer, flag) -> {
                    buffer.fill((byte) 0);
                    return true;
                })
                .destructor(buffer -> buffer.set(JAVA_BYTE, 0, (byte) 0))
                .build());
    }
}
