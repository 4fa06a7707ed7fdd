package io.umem.vmem.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Runs arenas in a JVM whose heap is full, with native access denied and nothing expected on standard error. */
class HeapExhaustionTest {
    @Test
    void anOutOfMemoryErrorLosesNothing() throws Exception {
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx4m",
                        "-XX:+UseSerialGC",
                        "-XX:-UseTLAB",
                        "-XX:TieredStopAtLevel=1",
                        "--illegal-native-access=deny",
                        "-cp",
                        System.getProperty("java.class.path"),
                        OutOfHeap.class.getName())
                .redirectErrorStream(true)
                .start();
        List<String> output = new String(child.getInputStream().readAllBytes(), UTF_8)
                .lines()
                .filter(line -> !line.startsWith("Picked up ")) // the launcher's echo of JAVA_TOOL_OPTIONS
                .toList();
        assertThat(output).containsExactly("faults [], unaccounted 0, left in the parent 0");
        assertThat(child.waitFor()).isZero();
    }

    static final class OutOfHeap {
        private static final int ERRORS = 60;
        private static final Object[] ballast = new Object[4096];

        private final Vmem parent =
                Vmem.builder("parent").span(0, 1L << 40).fit(Fit.BEST).build();
        private final Vmem arena = Vmem.builder("child")
                .source(parent)
                .importSize(100)
                .quantumCacheMax(2)
                .build();
        private final Random random = new Random(1);
        private final long[] addresses = new long[20_000];
        private final int[] sizes = new int[addresses.length];
        private int count;
        private long held;

        public static void main(String[] args) {
            OutOfHeap rehearsal = new OutOfHeap(); // loads the classes while there is room for them
            for (int step = 0; step < 2000; step++) {
                rehearsal.step();
            }
            rehearsal.freeAll();
            new OutOfHeap().run();
        }

        private void run() {
            fillTheHeap();
            for (int errors = 0; errors < ERRORS; ) {
                try {
                    step();
                } catch (OutOfMemoryError e) {
                    ballast[errors++] = null; // a little room, so that the next error strikes somewhere else
                }
            }
            long unaccounted = arena.allocatedSize() - held;
            while (count > 100) {
                free(count - 1); // must work with the heap still full
            }
            Arrays.fill(ballast, null);
            List<String> faults = Arenas.verify(arena);
            faults.addAll(Arenas.verify(parent));
            freeAll();
            System.out.printf(
                    "faults %s, unaccounted %d, left in the parent %d%n", faults, unaccounted, parent.allocatedSize());
        }

        private void fillTheHeap() {
            int next = 0;
            while (next < ERRORS) {
                ballast[next++] = new byte[1000 + 8 * random.nextInt(128)];
            }
            for (int size = 1 << 16; size >= 256; size /= 16) {
                try {
                    for (; next < ballast.length; next++) {
                        ballast[next] = new byte[size];
                    }
                } catch (OutOfMemoryError e) {
                    // go on with smaller pieces
                }
            }
        }

        private void step() {
            if (count > 0 && random.nextInt(3) == 0) {
                free(random.nextInt(count));
            }
            int size = random.nextInt(1, 7);
            addresses[count] = arena.alloc(size, random.nextBoolean() ? Fit.INSTANT : Arenas.anyFit(random));
            sizes[count++] = size;
            held += size;
        }

        /** The books are kept first, so a free that ran out of heap would show as unaccounted. */
        private void free(int index) {
            long address = addresses[index];
            int size = sizes[index];
            count--;
            addresses[index] = addresses[count];
            sizes[index] = sizes[count];
            held -= size;
            arena.free(address, size);
        }

        private void freeAll() {
            while (count > 0) {
                free(0);
            }
        }
    }
}
