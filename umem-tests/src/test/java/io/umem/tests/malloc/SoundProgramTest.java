package io.umem.tests.malloc;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.slab.engine.AbstractUmem;
import io.umem.tests.support.Debugged;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Under debugging, threads mix the malloc family with every other API, and reap and verify in between, so that memory
 * keeps changing its use.
 */
class SoundProgramTest extends Debugged {
    private static final int STEPS = 1000;

    private Umem umem;
    private Malloc malloc;
    private ObjectCache cache;
    private ObjectCache exempt;

    private record Filled(long address, long size, byte fill, LongConsumer free, boolean resizable) {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            guards                                     |              |
            guards                                     |              | backend=mmap,nomagazines
            guards,maxverify=101,lite                  |              | allocator=next,perthread_cache=0
            default,quarantine=300k                    | contents,slab | max_memory=64m
            quarantine=1m                              |              | backend=mmap
            firewall=1                                 |              |
            firewall=2k,guards,quarantine=1m,sample=9k |              | backend=mmap
            sample=4k                                  |              |
            checknull                                  | fail,slab    |
            lite                                       | transaction  |
            """)
    void raisesNoAlarm(String debug, String logging, String options) {
        umem = umem(builder(debug).logging(logging == null ? "" : logging).options(options == null ? "" : options));
        malloc = Malloc.over(umem);
        cache = umem.cache("thing", 192).build();
        exempt = umem.cache("exempt", 3000).noDebug().build();

        CompletableFuture.allOf(
                        CompletableFuture.runAsync(() -> work(1), Thread.ofPlatform()::start),
                        CompletableFuture.runAsync(() -> work(2), Thread.ofPlatform()::start),
                        CompletableFuture.runAsync(() -> work(3), Thread.ofVirtual()::start))
                .join();
        cache.close();
        exempt.close();
        assertThat(umem.inspector().recentErrors()).isEmpty();
    }

    private void work(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<Filled> held = new ArrayList<>();
        for (int step = 1; step <= STEPS; step++) {
            if (held.size() <= random.nextInt(60)) {
                held.add(allocate(random));
            } else {
                Filled block = held.remove(random.nextInt(held.size()));
                assertFilled(block.address(), block.size(), block.fill());
                if (block.resizable() && random.nextBoolean()) {
                    held.add(resize(block, random));
                } else {
                    block.free().accept(block.address());
                }
            }
            switch (random.nextInt(400)) {
                case 0 -> umem.reap();
                case 1 -> ((AbstractUmem) umem).engine().tick();
                case 2, 3 -> assertThat(umem.inspector().verify()).isEmpty();
                default -> {}
            }
        }
        held.forEach(block -> block.free().accept(block.address()));
    }

    private Filled allocate(SplittableRandom random) {
        long size = (1 + random.nextLong(1L << random.nextInt(8))) * (1L << random.nextInt(13));
        long natural = size % 4096 == 0 ? 4096 : size % 64 == 0 ? 64 : size > 8 ? 16 : 8;
        long alignment = 8L << random.nextInt(14);
        LongConsumer sized = address -> umem.free(address, size);
        return switch (random.nextInt(8)) {
            case 0 -> hold(umem.alloc(size), size, natural, sized);
            case 1 -> hold(assertFilled(umem.zalloc(size), size, (byte) 0), size, natural, sized);
            case 2 ->
                hold(
                        umem.allocAligned(size, alignment),
                        size,
                        Math.max(natural, alignment),
                        address -> umem.freeAligned(address, size, alignment));
            case 3 -> hold(cache.alloc(), 192, 64, cache::free);
            case 4 -> hold(exempt.alloc(), 3000, 16, exempt::free);
            case 5 -> holdUsable(malloc.malloc(size), size, natural);
            case 6 -> holdUsable(assertFilled(malloc.calloc(size, 1), size, (byte) 0), size, natural);
            default -> holdUsable(malloc.memalign(alignment, size), size, alignment);
        };
    }

    private Filled resize(Filled block, SplittableRandom random) {
        long size = 1 + random.nextLong(Math.min(2 * block.size(), 1 << 20));
        long address = malloc.realloc(block.address(), size);
        return holdUsable(assertFilled(address, Math.min(size, block.size()), block.fill()), size, 8);
    }

    private Filled holdUsable(long address, long size, long alignment) {
        assertThat(malloc.usableSize(address)).isGreaterThanOrEqualTo(size);
        Filled block = hold(address, malloc.usableSize(address), alignment, malloc::free);
        return new Filled(address, block.size(), block.fill(), block.free(), true);
    }

    private Filled hold(long address, long size, long alignment, LongConsumer free) {
        assertThat(address).isNotZero();
        assertThat(address % alignment).isZero();
        byte fill = (byte) (address >> 4 | 1);
        umem.segment(address, size).fill(fill);
        return new Filled(address, size, fill, free, false);
    }

    /** Memory that equals itself one byte further on is one byte repeated. */
    private long assertFilled(long address, long size, byte fill) {
        assertThat(umem.segment(address, 1).get(JAVA_BYTE, 0)).isEqualTo(fill);
        assertThat(umem.segment(address, size - 1).mismatch(umem.segment(address + 1, size - 1)))
                .isEqualTo(-1);
        return address;
    }
}
