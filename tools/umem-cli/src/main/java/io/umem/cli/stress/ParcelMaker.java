package io.umem.cli.stress;

import static io.umem.Umem.NULL;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.cli.stress.Parcel.Origin;
import io.umem.malloc.Malloc;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Makes parcels from every kind of call, and checks what each call promises. Null means that memory was refused. */
final class ParcelMaker {
    /** An object starts with a word that its constructor writes and that must survive every free. */
    private static final long HEADER = Long.BYTES;

    private static final long LARGEST_SMALL = 128 * 1024;

    private final Umem umem;
    private final Malloc malloc;
    private final LongAdder constructed = new LongAdder();
    private final List<SizedCache> caches;

    /** An object cache and the size of its buffers. */
    record SizedCache(ObjectCache objects, long size) {}

    ParcelMaker(Umem umem, Malloc malloc) {
        this.umem = umem;
        this.malloc = malloc;
        this.caches = LongStream.of(24, 200, 3000, 20_000)
                .mapToObj(size -> newCache("stress_" + size, size))
                .toList();
    }

    @Nullable
    Parcel any(RandomGenerator random) {
        int choice = random.nextInt(200);
        if (choice == 0) {
            return large(random);
        } else if (choice < 90) {
            return sized(Origin.SIZED, size(random), random);
        } else if (choice < 110) {
            return aligned(random);
        } else if (choice < 140) {
            return object(caches.get(random.nextInt(caches.size())), random);
        }
        return choice < 160 ? block(random) : malloced(random);
    }

    @Nullable
    Parcel large(RandomGenerator random) {
        return sized(Origin.LARGE, LARGEST_SMALL + 1 + random.nextLong(2 << 20), random);
    }

    /** Returns a source of tiny parcels from one of a few caches, on which threads will therefore meet. */
    Supplier<@Nullable Parcel> tiny(RandomGenerator random) {
        long size = 16L * random.nextInt(1, 4);
        return switch (random.nextInt(4)) {
            case 0 -> () -> object(caches.getFirst(), random);
            case 1 -> () -> wrap(Origin.MALLOC, malloc.malloc(size), size, 16, false, random, malloc::free);
            default -> () -> sized(Origin.SIZED, size, random);
        };
    }

    /** Resizes a parcel from malloc, or returns it as it is if that is refused. */
    Parcel realloc(Parcel old, RandomGenerator random) {
        long size = size(random);
        long address = malloc.realloc(old.memory().address(), size);
        if (address != NULL) {
            old.checkCopy(umem.segment(address, size));
        }
        Parcel resized = wrap(Origin.MALLOC, address, size, 16, false, random, malloc::free);
        return resized == null ? old : resized;
    }

    SizedCache newCache(String name, long size) {
        ObjectCache objects = umem.cache(name, size)
                .constructor((buffer, _) -> {
                    buffer.set(JAVA_LONG, 0, ~buffer.address());
                    constructed.increment();
                    return true;
                })
                .destructor(buffer -> {
                    if (isConstructed(buffer)) {
                        constructed.decrement();
                    }
                    buffer.set(JAVA_LONG, 0, 0);
                })
                .build();
        return new SizedCache(objects, size);
    }

    @Nullable
    Parcel object(SizedCache cache, RandomGenerator random) {
        long address = cache.objects.alloc();
        if (address == NULL) {
            return null;
        }
        MemorySegment buffer = umem.segment(address, cache.size);
        Parcel parcel =
                new Parcel(Origin.OBJECT, buffer.asSlice(HEADER), random.nextLong(), () -> cache.objects.free(address));
        if (!isConstructed(buffer)) {
            throw parcel.fault("is not in its constructed state");
        }
        parcel.fill();
        return parcel;
    }

    /** Closes the caches, once every parcel is freed. */
    void close() {
        caches.forEach(cache -> cache.objects.close());
        if (constructed.sum() != 0) {
            throw new IllegalStateException(constructed.sum() + " constructed objects were not destroyed intact");
        }
    }

    private @Nullable Parcel sized(Origin kind, long size, RandomGenerator random) {
        boolean zeroed = random.nextInt(4) == 0;
        long address = zeroed ? umem.zalloc(size) : umem.alloc(size);
        long alignment = size % 64 == 0 ? 64 : 16;
        return wrap(kind, address, size, alignment, zeroed, random, block -> umem.free(block, size));
    }

    private @Nullable Parcel aligned(RandomGenerator random) {
        long size = size(random);
        long alignment = alignment(random);
        long address = umem.allocAligned(size, alignment);
        return wrap(Origin.ALIGNED, address, size, alignment, false, random, b -> umem.freeAligned(b, size, alignment));
    }

    private @Nullable Parcel block(RandomGenerator random) {
        Block block;
        try {
            block = umem.allocate(size(random));
        } catch (OutOfMemoryError _) {
            return null;
        }
        return wrap(Origin.BLOCK, block.address(), block.size(), 16, true, random, _ -> block.close());
    }

    private @Nullable Parcel malloced(RandomGenerator random) {
        long size = size(random);
        int choice = random.nextInt(8);
        long alignment = choice == 0 ? alignment(random) : 16;
        long address = switch (choice) {
            case 0 -> malloc.memalign(alignment, size);
            case 1 -> malloc.calloc(1, size);
            default -> malloc.malloc(size);
        };
        return wrap(Origin.MALLOC, address, size, alignment, choice == 1, random, malloc::free);
    }

    private @Nullable Parcel wrap(
            Origin kind,
            long address,
            long size,
            long alignment,
            boolean zeroed,
            RandomGenerator random,
            LongConsumer free) {
        if (address == NULL) {
            return null;
        }
        Parcel parcel = new Parcel(kind, umem.segment(address, size), random.nextLong(), () -> free.accept(address));
        parcel.checkAligned(size <= 8 && alignment == 16 ? 8 : alignment);
        if (zeroed) {
            parcel.checkZeroed();
        }
        parcel.fill();
        return parcel;
    }

    private static boolean isConstructed(MemorySegment buffer) {
        return buffer.get(JAVA_LONG, 0) == ~buffer.address();
    }

    /** Mostly small sizes, with a tail that reaches past the largest size class. */
    private static long size(RandomGenerator random) {
        int bits = random.nextInt(8) == 0 ? random.nextInt(11, 19) : random.nextInt(3, 11);
        return 1 + random.nextLong(1L << bits);
    }

    private static long alignment(RandomGenerator random) {
        return 1L << random.nextInt(3, random.nextInt(16) == 0 ? 19 : 13);
    }
}
