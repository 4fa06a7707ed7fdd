package io.umem.slab.thread;

import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import io.umem.slab.magazine.MagazineLayer.Outcome;
import io.umem.slab.magazine.Stripes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Thread caches over fake supplies, with a handshake that the test can act in. */
abstract class ThreadRig {
    final Stripes stripes = new Stripes(1);
    final Worker other = new Worker();
    int handshakes;
    Runnable onHandshake = () -> {};
    ThreadCaches threads;

    @BeforeEach
    void reset() {
        use(MIB, 64 * MIB);
    }

    @AfterEach
    void theBudgetsAddUp() {
        onHandshake = () -> {};
        try (other) {
            assertThat(threads.verify()).isEmpty();
            threads.close();
            assertThat(threads.verify()).isEmpty();
        }
    }

    void use(long perThread, long total) {
        threads = new ThreadCaches(perThread, total, stripes, false, () -> {
            handshakes++;
            onHandshake.run();
        });
    }

    FakeSupply supply(int key) {
        return new FakeSupply(key, 64, stripes);
    }

    ThreadCache own() {
        return threads.of(Thread.currentThread());
    }

    Bin bin(Supply supply) {
        return own().area.find(supply.key());
    }

    /** Returns the handle that the hit path would find for {@code supply}, or 0. */
    long handle(Supply supply) {
        long displaced = own().displacedHandle();
        long handle = displaced != 0 ? displaced : ThreadTable.find(threads.salt());
        return Bins.covers(handle, supply.key()) ? handle : 0;
    }

    long pop(long handle, Supply supply) {
        return handle == 0 ? 0 : Bins.pop(handle, supply.key(), threads);
    }

    boolean push(long handle, Supply supply, long block) {
        return handle != 0 && Bins.push(handle, supply.key(), block, threads);
    }

    long alloc(Supply supply) {
        long block = pop(handle(supply), supply);
        return block != 0 ? block : own().alloc(supply);
    }

    Outcome free(Supply supply, long block) {
        return push(handle(supply), supply, block) ? Outcome.CACHED : own().free(supply, block, true);
    }

    List<Long> cached(Supply supply) {
        List<Long> blocks = new ArrayList<>();
        try (Pause pause = threads.pause()) {
            pause.forEachBlock(supply, blocks::add);
        }
        return blocks;
    }

    void assertEachBlockIsInOnePlace(FakeSupply supply, List<Long> held) {
        long[] all = Stream.of(held, cached(supply), supply.returned)
                .flatMap(List::stream)
                .mapToLong(block -> block)
                .sorted()
                .toArray();
        assertThat(all).isEqualTo(LongStream.rangeClosed(1, supply.made).toArray());
    }
}
