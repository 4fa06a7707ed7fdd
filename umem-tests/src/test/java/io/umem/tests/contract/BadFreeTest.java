package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import java.lang.foreign.Arena;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A block that was freed wrongly stays among those held, so each test also shows that it is intact and can be freed. */
@ParameterizedClass
@EnumSource(Setup.class)
class BadFreeTest extends Contract {
    private static final long LARGE = 300 * KIB;

    @Test
    void anAddressThatIsNotOursIsRefused() {
        try (Arena arena = Arena.ofConfined();
                Umem other = Allocators.open("")) {
            for (long size : new long[] {8, 100, 128 * KIB, LARGE}) {
                Stamped.alloc(umem, size).free();
                long ours = held.alloc(size);
                Stamped theirs = Stamped.alloc(other, size);
                long[] addresses = {
                    NULL,
                    16,
                    -16,
                    Long.MIN_VALUE,
                    ours | 1L << 63,
                    ours + (1L << 48),
                    theirs.address(),
                    arena.allocate(size, 16).address()
                };
                for (long address : addresses) {
                    assertFault(Kind.BAD_ADDRESS, address, () -> umem.free(address, size));
                }
                theirs.free();
            }
        }
    }

    @Test
    void anAddressWithAnyTagInItsTopBitsIsRefused() {
        Stamped.alloc(umem, 16).free();
        long ours = held.alloc(64);

        for (long tag = -32; tag <= 32; tag++) {
            for (long address : new long[] {tag << 48, ours + (tag << 48)}) {
                assertThat(faultOf(() -> umem.free(address, 16)).address()).isEqualTo(address);
            }
        }
    }

    @Test
    void aSizeOfAnotherClassIsRefused() {
        long[] sizes = {8, 64, 1000, 128 * KIB, LARGE};
        for (long size : sizes) {
            Stamped.alloc(umem, size).free();
        }

        for (long size : sizes) {
            long address = held.alloc(size);
            for (long wrong : sizes) {
                if (wrong != size) {
                    assertFault(Kind.BAD_SIZE, address, () -> umem.free(address, wrong));
                }
            }
            assertFault(Kind.BAD_SIZE, address, () -> umem.free(address, 0));
            assertFault(Kind.BAD_SIZE, address, () -> umem.free(address, size + (1L << 32)));
            assertFault(Kind.BAD_SIZE, address, () -> umem.free(address, Long.MAX_VALUE));
        }
    }

    @Test
    void anotherCachesBlockIsRefused() {
        try (ObjectCache one = umem.cache("one", 64).build();
                ObjectCache two = umem.cache("two", 64).build()) {
            two.free(two.alloc());
            long buffer = one.alloc();
            long small = held.alloc(64);
            long large = held.alloc(LARGE);

            assertFault(Kind.WRONG_CACHE, buffer, () -> two.free(buffer));
            assertFault(Kind.WRONG_CACHE, buffer, () -> umem.free(buffer, 64));
            assertFault(Kind.WRONG_CACHE, small, () -> one.free(small));
            assertFault(Kind.WRONG_CACHE, large, () -> one.free(large));
            assertFault(Kind.BAD_ADDRESS, NULL, () -> one.free(NULL));

            one.free(buffer);
        }
    }

    @Test
    void aBlockFreedTwiceInARowIsCaught() {
        for (long size : SIZES) {
            long address = umem.alloc(size);
            umem.free(address, size);

            assertFault(Kind.DOUBLE_FREE, address, () -> umem.free(address, size));
            assertSound(umem);
        }
    }

    @Test
    void aBlockFreedTwiceInARowIsCaughtHoweverFullTheCachesAre() {
        // Enough to overflow a bin, both magazines and the depot.
        long size = 12 * KIB;
        Runnable freeEachTwice = () -> {
            for (long address :
                    LongStream.generate(() -> umem.alloc(size)).limit(450).toArray()) {
                umem.free(address, size);
                assertFault(Kind.DOUBLE_FREE, address, () -> umem.free(address, size));
            }
        };

        Threads.run(freeEachTwice::run);
        Threads.runVirtual(freeEachTwice::run);
    }

    @Test
    void aBlockFreedTwiceInARowIsCaughtWhileSizesCompeteForASmallThreadCache() {
        restart(setup.hasThreadCaches() ? "perthread_cache=32k" : "");

        for (int burst = 0; burst < 40; burst++) {
            long size = 256L << random.nextInt(6);
            for (long address : LongStream.generate(() -> umem.alloc(size))
                    .limit(random.nextInt(50))
                    .toArray()) {
                umem.free(address, size);
                assertFault(Kind.DOUBLE_FREE, address, () -> umem.free(address, size));
            }
        }
    }

    @Test
    void aSecondFreeIsCaughtAfterAReap() {
        held.alloc(100);
        long address = umem.alloc(100);
        umem.free(address, 100);

        umem.reap();

        assertFault(Kind.DOUBLE_FREE, address, () -> umem.free(address, 100));
    }

    @Test
    void aBufferFreedTwiceIsDestroyedOnce() {
        Census census = new Census();
        try (ObjectCache cache = census.cache(umem, "twice", 64).build()) {
            long buffer = cache.alloc();
            cache.free(buffer);

            assertFault(Kind.DOUBLE_FREE, buffer, () -> cache.free(buffer));
        }

        assertThat(census.alive()).isZero();
    }

    @Test
    void anOlderDoubleFreeIsReportedByTheTimeItReachesItsSlab() {
        held.alloc(100);
        long first = umem.alloc(100);
        long second = umem.alloc(100);
        umem.free(first, 100);
        umem.free(second, 100);

        assertFault(Kind.DOUBLE_FREE, first, () -> {
            umem.free(first, 100);
            umem.reap();
        });

        held.alloc(500, 100);
    }

    @Test
    void aDoubleFreeFromTwoThreadsIsReportedByTheTimeItReachesItsSlab() {
        Stamped.alloc(umem, 100).free();
        long address = umem.alloc(100);
        try (Threads.Idlers _ = Threads.idleAfter(1, () -> umem.free(address, 100))) {
            assertFault(Kind.DOUBLE_FREE, address, () -> {
                umem.free(address, 100);
                umem.reap();
            });
        }

        held.alloc(500, 100);
    }

    @Test
    void anInteriorAddressIsReportedByTheTimeItReachesItsSlab() {
        for (long size : new long[] {48, 1000, 128 * KIB}) {
            long address = held.alloc(size);
            for (long offset : new long[] {1, 16, size - 1}) {
                assertFault(Kind.BAD_BASE, address + offset, () -> {
                    umem.free(address + offset, size);
                    umem.reap();
                });
            }
        }
    }

    @Test
    void everyBadFreeOfALargeBlockIsCaughtAtOnce() {
        long address = held.alloc(LARGE);
        long first = umem.alloc(LARGE);
        long second = umem.alloc(LARGE);
        umem.free(first, LARGE);
        umem.free(second, LARGE);

        assertFault(Kind.DOUBLE_FREE, first, () -> umem.free(first, LARGE));
        for (long wrong : new long[] {LARGE - 1, LARGE + 1, 2 * LARGE}) {
            assertFault(Kind.BAD_SIZE, address, () -> umem.free(address, wrong));
        }
        for (long offset : new long[] {1, 4 * KIB, 64 * KIB, LARGE - 1}) {
            assertFault(Kind.BAD_BASE, address + offset, () -> umem.free(address + offset, LARGE));
        }
    }

    @Test
    void aFaultIsRemembered() {
        long address = held.alloc(64);

        UmemException fault = faultOf(() -> umem.free(address, 4000));

        assertThat(fault).hasMessageContaining(Long.toHexString(address));
        assertThat(umem.inspector().recentErrors()).containsExactly(fault);
    }
}
