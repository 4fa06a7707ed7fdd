package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings.HeapFit;
import io.umem.internal.Settings.SizeEdit;
import io.umem.internal.Settings.SizeEdit.Action;
import io.umem.slab.FakeBackend;
import io.umem.slab.Logged;
import io.umem.slab.Worker;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.Slab;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random work on every family, by three threads in turn, against a list of what is held. */
class ModelTest extends EngineRig {
    private static final long CONSTRUCTED = 0xC0FFEE;

    private final Random random = new Random(1);
    private final List<Owned> held = new ArrayList<>();
    private final NavigableMap<Long, Long> ends = new TreeMap<>();
    private final Set<Long> constructed = new HashSet<>();
    private MallocHeap malloc;
    private ObjectCache cache;

    private record Owned(long address, long size, long counted, Runnable free) {}

    @ParameterizedTest
    @CsvSource({
        "default, true, 4096, 16",
        "lite, true, 65536, 16",
        "stripes, false, 16384, 16",
        "slabs, true, 4096, 16",
        "default, false, 4096, 1",
        "lite, true, 4096, 1",
        "instant, true, 4096, 16",
        "instant, true, 4096, 1"
    })
    void noBlockOverlapsAnotherChangesOrGoesMissing(String mode, boolean lazy, long page, int limitMib) {
        backend = new FakeBackend(page, lazy).withMemory();
        backend.zeroes = lazy;
        limit = limitMib * MIB;
        perThread = 64 * KIB;
        edits = magazines && !lazy && limitMib > 1 ? List.of(new SizeEdit(Action.REMOVE, 32)) : edits;
        fit = mode.equals("instant") ? HeapFit.INSTANT : fit;
        start(mode);
        malloc = umem.newMallocHeap();
        cache = umem.cache("c", 40)
                .constructor((buffer, _) -> {
                    buffer.set(ValueLayout.JAVA_LONG, 8, CONSTRUCTED);
                    return constructed.add(buffer.address());
                })
                .destructor(buffer -> constructed.remove(buffer.address()))
                .build();
        try (Worker platform = new Worker();
                Worker virtual = new Worker(Thread.ofVirtual())) {
            for (int round = 0; round < 4; round++) {
                work();
                platform.run(this::work);
                virtual.run(this::work);
                engine.tick();
                if (round == 2) {
                    umem.reap();
                }
                assertThat(umem.inspector().verify()).isEmpty();
                assertThat(umem.stats().usedBytes())
                        .isEqualTo(held.stream().mapToLong(Owned::counted).sum());
            }
            held.forEach(this::free);
            assertThat(umem.stats().peakCommittedBytes()).isBetween(MIB / 4, limit);
            assertThat(Logged.during(umem::close)).isEmpty();
        }
        assertThat(constructed).isEmpty();
        assertThat(backend.spans).isEmpty();
        assertThat(committed()).isZero();
    }

    private void work() {
        for (int i = random.nextInt(120); i > 0; i--) {
            allocate(1 + random.nextInt(1 << (random.nextInt(8) == 0 ? 10 + random.nextInt(9) : 6)));
        }
        Collections.shuffle(held, random);
        for (int i = random.nextInt(held.size() + 1); i > 0; i--) {
            free(held.removeLast());
        }
    }

    private void allocate(long size) {
        long alignment = 1L << random.nextInt(15);
        long natural = umem.naturalAlignment(size);
        switch (random.nextInt(7)) {
            case 0 -> hold(umem.alloc(size), size, natural, false, block -> umem.free(block, size));
            case 1 -> hold(umem.zalloc(size), size, natural, true, block -> umem.free(block, size));
            case 2 ->
                hold(
                        umem.allocAligned(size, alignment),
                        size,
                        alignment,
                        false,
                        block -> umem.freeAligned(block, size, alignment));
            case 3 -> hold(malloc.allocate(size), size, 16, false, malloc::free);
            case 4 -> hold(malloc.allocateZeroed(size), size, 16, true, malloc::free);
            case 5 -> hold(malloc.allocateAligned(size, alignment), size, alignment, false, malloc::free);
            default ->
                hold(cache.alloc(), 8, 16, false, block -> {
                    assertThat(NativeMemory.getLong(block + 8)).isEqualTo(CONSTRUCTED);
                    cache.free(block);
                });
        }
    }

    private void hold(long address, long size, long alignment, boolean zeroed, LongConsumer free) {
        if (address == 0) {
            assertThat(limit).as("only a tight limit refuses").isEqualTo(MIB);
            return;
        }
        Map.Entry<Long, Long> below = ends.lowerEntry(address + size);
        assertThat(address % alignment == 0 && (below == null || below.getValue() <= address))
                .as("aligned and apart")
                .isTrue();
        assertThat(!zeroed || isFilled(address, size, 0)).as("zeroed").isTrue();
        umem.segment(address, size).fill((byte) (address >> 4 | 1));
        ends.put(address, address + size);
        long counted = engine.pageMap.find(address) instanceof Slab slab
                ? slab.blockSize()
                : Heap.roundUp(size, backend.pageSize());
        held.add(new Owned(address, size, counted, () -> free.accept(address)));
    }

    private void free(Owned block) {
        assertThat(isFilled(block.address(), block.size(), block.address() >> 4 | 1))
                .as("unchanged")
                .isTrue();
        ends.remove(block.address());
        block.free().run();
    }

    private boolean isFilled(long address, long size, long value) {
        return NativeMemory.getByte(address) == (byte) value
                && umem.segment(address, size - 1).mismatch(umem.segment(address + 1, size - 1)) == -1;
    }
}
