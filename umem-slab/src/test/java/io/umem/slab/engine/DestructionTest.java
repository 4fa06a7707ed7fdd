package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.ObjectCache;
import io.umem.slab.Logged;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Free buffers that still need their destructor are no reason to refuse an allocation. */
class DestructionTest extends EngineRig {
    private final Semaphore entered = new Semaphore(0);
    private final Semaphore mayEnd = new Semaphore(0);

    @BeforeEach
    void startWithALimit() {
        limit = 8 * MIB;
        start();
    }

    @Test
    void whileAnotherThreadIsInADestructorTheOtherBuffersCanBeHad() {
        CompletableFuture<Void> reap = reapThatStopsInItsFirstDestructor(7);

        assertThat(umem.alloc(6 * MIB)).isPositive();

        mayEnd.release();
        reap.join();
    }

    @Test
    void anAllocationWaitsForTheBufferThatIsBeingDestroyed() {
        CompletableFuture<Void> reap = reapThatStopsInItsFirstDestructor(1);
        now -= 1000 * Destruction.PATIENCE_NANOS; // so that the wait cannot end by itself
        CompletableFuture<Long> block = new CompletableFuture<>();
        Thread allocating = Thread.ofPlatform().start(() -> block.complete(umem.alloc(8 * MIB)));
        while (allocating.isAlive() && allocating.getState() != Thread.State.TIMED_WAITING) {
            Thread.onSpinWait();
        }

        mayEnd.release();

        assertThat(block.join()).isPositive();
        reap.join();
    }

    @Test
    void butNotForADestructorThatMayBeWaitingForIt() {
        CompletableFuture<Void> reap = reapThatStopsInItsFirstDestructor(1);
        now += Destruction.PATIENCE_NANOS;

        assertThat(umem.alloc(8 * MIB)).isZero();

        mayEnd.release();
        reap.join();
    }

    @Test
    void aReclaimCallbackCanHaveTheMemoryOfFreeBuffers() {
        cycle(umem.cache("pool", MIB).destructor(_ -> {}).build(), 8);
        AtomicLong scratch = new AtomicLong();
        umem.cache("spiller", 8).reclaim(() -> scratch.set(umem.alloc(4 * MIB))).build();

        umem.reap();

        assertThat(scratch).hasPositiveValue();
    }

    @Test
    void aCacheWhoseDestructorKeepsRefillingItIsNotClosed() {
        AtomicReference<ObjectCache> self = new AtomicReference<>();
        AtomicBoolean refills = new AtomicBoolean(true);
        self.set(umem.cache("c", 64)
                .destructor(_ -> cycle(self.get(), refills.get() ? 1 : 0))
                .build());
        cycle(self.get(), 1);

        assertThatIllegalStateException().isThrownBy(self.get()::close).withMessageContaining("keeps allocating");

        refills.set(false);
        self.get().close();
    }

    /** With no magazines a free runs the destructor at once, so each destructor here calls the next. */
    @Test
    void aChainOfDestructorsThatUsesUpTheStackIsLogged() {
        umem.close();
        start("slabs");
        AtomicReference<ObjectCache> self = new AtomicReference<>();
        long[] buffers = new long[50_000];
        int[] next = {0};
        self.set(umem.cache("chain", 8)
                .destructor(_ -> self.get().free(buffers[++next[0]]))
                .build());
        Arrays.setAll(buffers, _ -> self.get().alloc());

        List<String> logged = Logged.during(() -> {
            self.get().free(buffers[0]);
            umem.reap();
        });

        assertThat(String.join("\n", logged)).contains("the destructor of cache chain threw", "StackOverflowError");
    }

    private CompletableFuture<Void> reapThatStopsInItsFirstDestructor(int buffers) {
        AtomicBoolean first = new AtomicBoolean(true);
        ObjectCache cache = umem.cache("c", MIB)
                .destructor(_ -> {
                    if (first.getAndSet(false)) {
                        entered.release();
                        mayEnd.acquireUninterruptibly();
                    }
                })
                .build();
        cycle(cache, buffers);
        CompletableFuture<Void> reap =
                CompletableFuture.runAsync(umem::reap, Thread.ofPlatform().daemon()::start);
        entered.acquireUninterruptibly();
        return reap;
    }
}
