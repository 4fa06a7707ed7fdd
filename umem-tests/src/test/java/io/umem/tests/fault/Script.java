package io.umem.tests.fault;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.isZero;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.slab.engine.AbstractUmem;
import io.umem.tests.contract.Census;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Stamped;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;

/** A fixed run through every way to allocate and to give back, which carries on past the allocations that fail. */
final class Script {
    private static final long PAYLOAD = 140 * KIB;

    private final Umem umem;
    private final Holdings held;
    private final Malloc malloc;
    private final Census census = new Census();
    private final ObjectCache objects;
    private final ObjectCache owners;
    private final Random random = new Random(1);
    private final List<Throwable> caught = new ArrayList<>();
    private int refusals;

    Script(Umem umem) {
        this.umem = umem;
        held = new Holdings(umem);
        malloc = Malloc.over(umem);
        objects = census.cache(umem, "objects", 30 * KIB).build();
        owners = umem.cache("owners", 16)
                .constructor((buffer, flag) -> {
                    buffer.set(JAVA_LONG, 0, umem.alloc(PAYLOAD, flag));
                    return buffer.get(JAVA_LONG, 0) != NULL;
                })
                .destructor(buffer -> umem.free(buffer.get(JAVA_LONG, 0), PAYLOAD))
                .build();
    }

    /** Ends with some blocks still held. */
    void run() {
        allocateOneOfEach();
        keep(4);
        umem.reap();
        allocateOneOfEach();
        keep(3);
        ((AbstractUmem) umem).engine().tick();
        ((AbstractUmem) umem).engine().tick();
        allocateOneOfEach();
        keep(3);
    }

    /** The order changes from call to call, and with it which way finds the heap too small. */
    void allocateOneOfEach() {
        List<Runnable> ways = new ArrayList<>(List.of(
                () -> attempt(() -> umem.alloc(100), block -> Stamped.of(umem, block, 100)),
                () -> attempt(() -> umem.alloc(100 * KIB), block -> Stamped.of(umem, block, 100 * KIB)),
                () -> attempt(() -> umem.zalloc(20 * KIB), block -> zeroed(block, 20 * KIB)),
                () -> attempt(() -> umem.zalloc(260 * KIB), block -> zeroed(block, 260 * KIB)),
                () -> attempt(() -> umem.allocAligned(5000, 256 * KIB), this::aligned),
                () -> attempt(objects::alloc, block -> census.stamp(umem, objects, block, 30 * KIB)),
                () -> attempt(owners::alloc, this::payloadOf),
                () -> attempt(
                        () -> malloc.malloc(70 * KIB), block -> Stamped.of(umem, block, 70 * KIB, malloc::free))));
        Collections.shuffle(ways, random);
        ways.forEach(Runnable::run);
        held.check();
    }

    /** Frees what is held, some of it only after the allocator is closed. */
    void finish() {
        keep(2);
        umem.close();
        held.freeAll();
        objects.close();
        owners.close();
        assertThat(census.alive()).isZero();
    }

    /** Returns what allocations threw. */
    List<Throwable> caught() {
        return caught;
    }

    /** Returns how many allocations returned {@code NULL}. */
    int refusals() {
        return refusals;
    }

    private void attempt(LongSupplier allocation, LongFunction<Stamped> stamper) {
        long address;
        try {
            address = allocation.getAsLong();
        } catch (RuntimeException | OutOfMemoryError e) {
            caught.add(e);
            return;
        }
        if (address == NULL) {
            refusals++;
        } else {
            held.add(stamper.apply(address));
        }
    }

    private Stamped zeroed(long block, long size) {
        assertThat(isZero(umem.segment(block, size))).as("zeroed").isTrue();
        return Stamped.of(umem, block, size);
    }

    private Stamped aligned(long address) {
        return Stamped.of(umem, address, 5000, block -> umem.freeAligned(block, 5000, 256 * KIB));
    }

    private Stamped payloadOf(long owner) {
        return Stamped.of(umem, umem.segment(owner, 16).get(JAVA_LONG, 0), PAYLOAD, _ -> owners.free(owner));
    }

    private void keep(int count) {
        held.check();
        while (held.count() > count) {
            held.freeOne(random);
        }
    }
}
