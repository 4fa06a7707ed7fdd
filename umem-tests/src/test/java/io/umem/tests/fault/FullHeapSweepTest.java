package io.umem.tests.fault;

import static io.umem.tests.fault.Operation.CACHE_CLOSE;
import static io.umem.tests.fault.Operation.CLOSE;
import static io.umem.tests.fault.Operation.CONFINED_ARENA_CLOSE;
import static io.umem.tests.fault.Operation.SHARED_ARENA_CLOSE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Closes things with the Java heap full, and again with a little more room each time, until that works: first in a JVM
 * that has never closed one. With {@code -Dumem.fault.all=true} it does the same to every operation.
 */
class FullHeapSweepTest {
    private static final boolean ALL = Boolean.getBoolean("umem.fault.all");

    @ParameterizedTest
    @ValueSource(strings = {"", "guards,maxverify=64,quarantine=64k,sample=1k"})
    void aCloseThatMeetsAFullHeapCanBeFinished(String debug) {
        String out = ChildJvm.of(Starver.class)
                .flags("-Xmx12m", "-XX:-UseTLAB", "-Dumem.fault.all=" + ALL)
                .timeout(Duration.ofMinutes(ALL ? 20 : 3))
                .args(debug)
                .run()
                .assertSuccess()
                .out();
        assertThat(out).matches("[1-9]\\d* passed\\R");
    }

    static final class Starver extends Ordeal {
        private static final int CRUMBS = 40;

        private final Object[] ballast = new Object[1024];
        private int allErrors;

        private Starver(String debug) {
            super(debug, CRUMBS);
        }

        public static void main(String[] args) {
            List<Operation> operations = ALL
                    ? List.of(Operation.values())
                    : List.of(CACHE_CLOSE, CONFINED_ARENA_CLOSE, SHARED_ARENA_CLOSE, CLOSE);
            Starver starver = new Starver(args[0]);
            starver.firstUses(Thread.ofPlatform().daemon(), operations);
            for (Operation operation : operations) {
                starver.sweep(Thread.ofPlatform().daemon(), operation, Situation.IDLE_BIN_TAKEN);
            }
            assertThat(starver.allErrors).isPositive();
            System.out.println(starver.passed() + " passed");
        }

        @Override
        void endure() {
            Threads.await("start-up is over", () -> Threads.ofTheLibrary().isEmpty());
            fillTheHeap();
            while (left > 0 && surprise == null && errors < CRUMBS) {
                try {
                    action.run();
                    left--;
                } catch (OutOfMemoryError | InternalError _) { // which the JDK makes of it as it links a call
                    ballast[errors++] = null;
                } catch (Throwable e) {
                    surprise = e;
                }
            }
            for (int i = 0; i < ballast.length; i++) {
                ballast[i] = null; // with no call, which might have to be linked
            }
            allErrors += errors;
        }

        /** The crumbs come first, and grow, so that both a small need and a large one are met in few steps. */
        private void fillTheHeap() {
            int next = 0;
            for (int size = 16; next < CRUMBS; size += size * 3 / 10) {
                ballast[next++] = new byte[size];
            }
            for (int size = 1 << 18; size > 0; size /= 32) {
                try {
                    for (; next < ballast.length; next++) {
                        ballast[next] = new byte[size];
                    }
                } catch (OutOfMemoryError e) {
                    // go on with smaller pieces
                }
            }
        }
    }
}
