package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Calls the allocator at every depth near the end of the stack, as a recursion that overflows and recovers does. */
class StackOverflowTest {
    /** Without these, the JVM walks the whole stack twice for each overflow. */
    static final String[] CHEAP_OVERFLOWS = {"-XX:StackReservedPages=0", "-XX:MaxJavaStackTraceDepth=30"};

    @ParameterizedTest
    @CsvSource({"'', 64", "'', 4096", "'', 200000", "lite, 4096", "sample=1k, 4096"})
    void allocationsAndFreesLeaveTheAllocatorSound(String debug, String size) {
        assertSound("-Xbatch", debug, size, Work.BLOCKS);
    }

    /** The JDK's stack walker turns an overflow within it into an {@code InternalError}. */
    @Test
    void auditOverflowsAsAnyOtherCodeDoes() {
        assertSound("-Xint", "default", "4096", Work.FEW_BLOCKS);
    }

    @Test
    void reapsAndInspectionsLeaveNoLockHeld() {
        assertSound("-Xbatch", "", "4096", Work.UPKEEP);
    }

    private static void assertSound(String compiler, String debug, String size, Work work) {
        String out = ChildJvm.of(Diver.class)
                .withFullJit()
                .flags(CHEAP_OVERFLOWS)
                .flags("-Xss300k", compiler)
                .args(debug, size, work.name())
                .run()
                .assertSuccess()
                .out();
        assertThat(out).isEqualToIgnoringNewLines("overflowed: true, handed out twice: 0, faults: []");
    }

    private enum Work {
        BLOCKS(30, 200),
        FEW_BLOCKS(3, 20),
        UPKEEP(40, 3);

        final int dives;

        /** Those that do not overflow. */
        final int callsPerDive;

        Work(int dives, int callsPerDive) {
            this.dives = dives;
            this.callsPerDive = callsPerDive;
        }
    }

    static final class Diver {
        private final long[] held = new long[20_000];
        private final Umem umem;
        private final long size;
        private int count;
        private int calls;
        private boolean overflowed;

        private Diver(Umem umem, long size) {
            this.umem = umem;
            this.size = size;
        }

        public static void main(String[] args) {
            try (Umem umem = Umem.builder().debug(args[0]).build()) {
                new Diver(umem, Long.parseLong(args[1])).run(Work.valueOf(args[2]));
            }
        }

        private void run(Work work) {
            List<Runnable> turns = work == Work.UPKEEP
                    ? List.of(umem::reap, umem::stats, umem.inspector()::verify, this::useACache)
                    : List.of(this::alloc, this::alloc, this::free);
            for (int i = 0; i < 30; i++) {
                fillBins();
                turns.forEach(Runnable::run); // links each call while there is room for that
            }
            for (int round = 0; round < work.dives; round++) {
                if (work == Work.UPKEEP) {
                    fillBins();
                }
                calls = work.callsPerDive;
                dive(turns.get(round % turns.size()));
            }
            long twice = count - Arrays.stream(held, 0, count).distinct().count();
            System.out.println("overflowed: " + overflowed + ", handed out twice: " + twice + ", faults: "
                    + umem.inspector().verify());
        }

        @SuppressWarnings("InfiniteRecursion")
        private void dive(Runnable call) {
            try {
                dive(call);
            } catch (StackOverflowError _) {
                // This is the end of the stack.
            }
            try {
                if (calls > 0) {
                    call.run();
                    calls--;
                }
            } catch (StackOverflowError _) {
                overflowed = true;
            }
        }

        private void fillBins() {
            for (int i = 0; i < 50; i++) {
                alloc();
            }
            for (int i = 0; i < 40; i++) {
                free();
            }
        }

        private void alloc() {
            long block = umem.alloc(size);
            held[count++] = block;
        }

        /** A free that overflows may have taken effect, so its block is given up. */
        private void free() {
            if (count > 0) {
                umem.free(held[--count], size);
            }
        }

        /** One that overflows is left open, perhaps with its buffer. */
        private void useACache() {
            ObjectCache cache = umem.cache("brief", 64).build();
            cache.free(cache.alloc());
            cache.close();
        }
    }
}
