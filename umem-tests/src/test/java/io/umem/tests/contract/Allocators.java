package io.umem.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.UmemStats;
import io.umem.UmemStats.CacheStats;
import io.umem.UmemStats.ThreadStats;
import io.umem.slab.engine.AbstractUmem;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.spi.UmemOptions;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.ServiceLoader;

/** Making, driving and checking an allocator under test. */
public final class Allocators {
    public static final long KIB = 1L << 10;
    public static final long MIB = 1L << 20;
    public static final long GIB = 1L << 30;

    private static final UmemOptions NO_OPTIONS = new UmemOptions() {
        @Override
        public Optional<String> get(String name) {
            return Optional.empty();
        }

        @Override
        public OptionalLong size(String name) {
            return OptionalLong.empty();
        }
    };

    private Allocators() {}

    /** Returns a builder that ignores the environment, and starts no maintenance thread unless the options say so. */
    public static Umem.Builder builder(String options) {
        return Umem.builder().ignoreEnvironment().options("reap_interval=0").options(options);
    }

    public static Umem open(String options) {
        return builder(options).build();
    }

    /** Opens one of the library's own backends, to be wrapped. */
    public static Backend backend(String name) {
        return ServiceLoader.load(BackendProvider.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(provider -> provider.name().equals(name))
                .findFirst()
                .orElseThrow()
                .open(NO_OPTIONS);
    }

    /** Lets one {@code reap_interval} pass. As in real life, the work is not done by the thread that allocates. */
    public static void tick(Umem umem) {
        Threads.run(((AbstractUmem) umem).engine()::tick);
    }

    /** Gives back all that is free: by a reap in even rounds, and by two idle intervals in odd ones. */
    public static void reapOrIdle(Umem umem, int round) {
        if (round % 2 == 0) {
            umem.reap();
        } else {
            tick(umem);
            tick(umem);
        }
    }

    public static long pageSize(Umem umem) {
        return ((AbstractUmem) umem).engine().heap().pageSize();
    }

    public static CacheStats cacheStats(Umem umem, String name) {
        List<CacheStats> rows = umem.stats().caches().stream()
                .filter(cache -> cache.name().equals(name))
                .toList();
        assertThat(rows).as("caches named " + name).hasSize(1);
        return rows.getFirst();
    }

    /** Returns the bytes in all thread caches. */
    public static long inThreadCaches(Umem umem) {
        return umem.stats().threads().stream()
                .mapToLong(ThreadStats::cachedBytes)
                .sum();
    }

    /** Returns a size of which each doubling in {@code [least, most]} is as likely as the next. */
    public static long sizeBetween(long least, long most, Random random) {
        return Math.clamp(Math.round(least * Math.pow((double) most / least, random.nextDouble())), least, most);
    }

    public static boolean isZero(MemorySegment memory) {
        return memory.mismatch(MemorySegment.ofArray(new byte[Math.toIntExact(memory.byteSize())])) < 0;
    }

    public static void assertSound(Umem umem) {
        assertThat(umem.inspector().verify()).as("faults").isEmpty();
        UmemStats stats = umem.stats();
        assertThat(stats.committedBytes()).as("committed").isBetween(0L, stats.peakCommittedBytes());
        assertThat(stats.peakCommittedBytes()).as("peak committed").isLessThanOrEqualTo(stats.maxMemory());
    }

    /** Closes an allocator whose blocks have all been freed, and checks that not one was lost. */
    public static void closeEmpty(Umem umem) {
        try (umem) {
            assertSound(umem);
            assertThat(umem.stats().usedBytes()).as("used").isZero();
        }
        assertThat(umem.stats().reservedBytes()).as("reserved after close").isZero();
        assertThat(umem.stats().committedBytes()).as("committed after close").isZero();
    }
}
