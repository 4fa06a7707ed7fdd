package io.umem.tests.fault;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.slab.engine.AbstractUmem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JavaHeapExhaustionTest {
    /** Each failed allocation on the Java heap costs two or three. More of them reach more places. */
    private static final int COLLECTIONS = 300;

    @ParameterizedTest
    @CsvSource({"backend=sbrk, '', 1", "'backend=mmap,allocator=best,perthread_cache=0', lite, 2"})
    void anOutOfMemoryErrorWhileMetadataGrowsLosesNothing(String options, String debug, String seed) {
        ChildJvm.Result result = ChildJvm.of(Starved.class)
                .flags("-Xmx16m", "-XX:-UseTLAB")
                .args(options, debug, seed, String.valueOf(COLLECTIONS))
                .run();

        assertThat(result.assertSuccess().err().lines()).allMatch(line -> line.contains("OutOfMemoryError"));
    }

    /** Its own books are arrays and numbers, so that every error that it catches comes from the allocator. */
    static final class Starved {
        private static final Way[] WAYS = Way.values();
        private static final GarbageCollectorMXBean COLLECTOR =
                ManagementFactory.getGarbageCollectorMXBeans().getLast();

        private enum Way {
            ALLOC,
            ZALLOC,
            CALLOC,
            OBJECT
        }

        private final Umem umem;
        private final Malloc malloc;
        private final ObjectCache cache;
        private final SplittableRandom random;
        private final Object[] ballast = new Object[8192];
        private final long[] addresses = new long[4000];
        private final long[] sizes = new long[addresses.length];
        private final Way[] ways = new Way[addresses.length];
        private int count;
        private int constructed;
        private int errors;
        private int failedFrees;
        private int duplicates;

        private Starved(String options, String debug, long seed) {
            umem = Allocators.builder(options + ",jmx=off").debug(debug).build();
            malloc = Malloc.over(umem);
            cache = umem.cache("objects", 5000)
                    .constructor((_, _) -> ++constructed > 0)
                    .destructor(_ -> constructed--)
                    .build();
            random = new SplittableRandom(seed);
        }

        public static void main(String[] args) {
            Starved rehearsal = new Starved(args[0], args[1], 0); // loads the classes while there is room for them
            for (int step = 0; step < 2000; step++) {
                rehearsal.step();
            }
            rehearsal.freeAll();
            rehearsal.umem.close();

            Starved starved = new Starved(args[0], args[1], Long.parseLong(args[2]));
            Threads.await("start-up is over", () -> Threads.ofTheLibrary().isEmpty());
            starved.starve(Integer.parseInt(args[3]));
            starved.recover();
        }

        private void starve(int collections) {
            long end = COLLECTOR.getCollectionCount() + fillTheHeap(collections) + collections;
            for (int crumb = 0; COLLECTOR.getCollectionCount() < end; ) {
                long before = COLLECTOR.getCollectionCount();
                try {
                    step();
                } catch (OutOfMemoryError e) {
                    errors++;
                }
                if (COLLECTOR.getCollectionCount() > before) {
                    ballast[crumb++] = null; // a little room, so that the next error strikes somewhere else
                }
            }
            Arrays.fill(ballast, null);
        }

        /** Returns the collections that this took. */
        private long fillTheHeap(int crumbs) {
            long before = COLLECTOR.getCollectionCount();
            int next = 0;
            while (next < crumbs) {
                ballast[next++] = new byte[8 * random.nextInt(40)];
            }
            for (int size = 1 << 16; size > 0; size /= 16) {
                try {
                    for (; next < ballast.length; next++) {
                        ballast[next] = new byte[size];
                    }
                } catch (OutOfMemoryError e) {
                    // go on with smaller pieces
                }
            }
            return COLLECTOR.getCollectionCount() - before;
        }

        private void step() {
            int choice = random.nextInt(100);
            if (choice < 2) {
                umem.reap();
            } else if (choice < 4) {
                ((AbstractUmem) umem).engine().tick();
            } else if (count == addresses.length || (choice < 44 && count > 0)) {
                free(random.nextInt(count));
            } else {
                allocate(WAYS[random.nextInt(WAYS.length)], choice < 52 ? 200 * KIB : 16L << (3 * random.nextInt(5)));
            }
        }

        private void allocate(Way way, long size) {
            long address = switch (way) {
                case ALLOC -> umem.alloc(size);
                case ZALLOC -> umem.zalloc(size);
                case CALLOC -> malloc.calloc(1, size);
                case OBJECT -> cache.alloc();
            };
            if (address != NULL) {
                for (int i = 0; i < count; i++) {
                    duplicates += addresses[i] == address ? 1 : 0;
                }
                addresses[count] = address;
                sizes[count] = size;
                ways[count++] = way;
            }
        }

        private void free(int index) {
            try {
                switch (ways[index]) {
                    case ALLOC, ZALLOC -> umem.free(addresses[index], sizes[index]);
                    case CALLOC -> malloc.free(addresses[index]);
                    case OBJECT -> cache.free(addresses[index]);
                }
            } catch (OutOfMemoryError e) {
                failedFrees++;
            }
            addresses[index] = addresses[--count];
            sizes[index] = sizes[count];
            ways[index] = ways[count];
        }

        private void freeAll() {
            while (count > 0) {
                free(count - 1);
            }
            cache.close();
        }

        private void recover() {
            assertThat(errors).as("errors that reached the caller").isPositive();
            assertSound(umem);
            for (int step = 0; step < 1000; step++) {
                step();
            }
            freeAll();

            assertThat(failedFrees).as("frees that threw").isZero();
            assertThat(duplicates).as("blocks issued twice").isZero();
            assertThat(constructed).as("buffers never destroyed").isZero();
            assertThat(umem.inspector().recentErrors()).isEmpty();
            closeEmpty(umem);
        }
    }
}
