package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.KIB;

import io.umem.ObjectCache;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Threads;

/** What another thread may have done to a thread's bins just before that one calls the allocator. */
enum Situation {
    UNDISTURBED,
    IDLE_BIN_TAKEN,
    ALL_BINS_TAKEN,
    PAUSED,
    CACHE_CLOSED,
    AFTER_A_REFUSAL,
    ALLOCATOR_CLOSED;

    void bringAbout(Subject subject) {
        subject.bystanders.take(10).give(8);
        switch (this) {
            case UNDISTURBED -> {}
            case IDLE_BIN_TAKEN -> {
                Allocators.tick(subject.umem);
                Stock busy = subject.sized(64).take(10);
                busy.give(5);
                Allocators.tick(subject.umem);
            }
            case ALL_BINS_TAKEN -> Threads.run(subject.umem::reap);
            case PAUSED -> Threads.run(subject.umem.inspector()::verify);
            case CACHE_CLOSED -> {
                ObjectCache cache = subject.usedCache();
                Threads.run(cache::close);
            }
            case AFTER_A_REFUSAL -> {
                subject.sized(200 * KIB).take();
                Threads.run(() -> subject.umem.alloc(Subject.LIMIT - 64 * KIB));
            }
            case ALLOCATOR_CLOSED -> {
                subject.closed = true;
                Threads.run(subject.umem::close);
            }
        }
    }
}
