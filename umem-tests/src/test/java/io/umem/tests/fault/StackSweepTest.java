package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.support.ChildJvm;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs every operation at every depth near the end of the stack: first in a JVM that has never run it, and then in the
 * situations that other threads can leave a thread in. Each JVM takes a share of the pairs of operation and situation,
 * and {@code -Dumem.fault.all=true} has each take them all, on both kinds of thread.
 */
class StackSweepTest {
    private static final boolean ALL = Boolean.getBoolean("umem.fault.all");

    @ParameterizedTest
    @CsvSource({
        "0, '', -Xint",
        "1, '', -XX:TieredStopAtLevel=4",
        "2, lite, -Xint",
        "3, lite, -XX:TieredStopAtLevel=4",
        "4, sample=1k, -Xint",
        "5, sample=1k, -XX:TieredStopAtLevel=1",
        "6, 'guards,maxverify=64', -Xint",
        "7, 'guards,maxverify=64,quarantine=64k', -XX:TieredStopAtLevel=1"
    })
    void anOverflowCostsAtMostTheBlockInHand(String share, String debug, String compiler) {
        String out = ChildJvm.of(SweepingDiver.class)
                .flags(StackOverflowTest.CHEAP_OVERFLOWS)
                .flags(compiler, "-Xss256k", "-Dumem.fault.all=" + ALL)
                .flags("-XX:CompileCommand=quiet", "-XX:CompileCommand=exclude,*SweepingDiver::dive")
                .timeout(Duration.ofMinutes(ALL ? 20 : 3))
                .args(share, debug)
                .run()
                .assertSuccess()
                .out();
        assertThat(out).matches("\\d\\d+ passed\\R");
    }

    static final class SweepingDiver extends Ordeal {
        private static final int SHARES = 4;

        private int phase;

        private SweepingDiver(String debug) {
            super(debug, 220);
        }

        @SuppressWarnings("EnumOrdinal") // any numbering would do
        public static void main(String[] args) {
            int share = Integer.parseInt(args[0]);
            SweepingDiver diver = new SweepingDiver(args[1]);
            diver.firstUses(kind(share), List.of(Operation.values()));
            for (Operation operation : Operation.values()) {
                for (Situation situation : Situation.values()) {
                    // The interpreted JVMs have even shares and the others odd ones, so each half meets every pair.
                    int turn = operation.ordinal() + situation.ordinal() + share / 2;
                    if (ALL || turn % SHARES == 0) {
                        diver.sweep(kind(turn / SHARES + share), operation, situation);
                    }
                    if (ALL) {
                        diver.sweep(kind(turn / SHARES + share + 1), operation, situation);
                    }
                }
            }
            System.out.println(diver.passed() + " passed");
        }

        private static Thread.Builder kind(int turn) {
            return turn % 2 == 0 ? Thread.ofPlatform().daemon() : Thread.ofVirtual();
        }

        @Override
        void endure() {
            shift(phase++ % 12, 0);
            if (errors == 0) {
                throw new AssertionError("nothing overflowed");
            }
        }

        /** These frames differ in size from those of the dive, which so meets other depths each time. */
        private void shift(int frames, long padding) {
            if (frames == 0) {
                dive();
            } else {
                shift(frames - 1, padding + 1);
            }
        }

        @SuppressWarnings("InfiniteRecursion")
        private void dive() {
            try {
                dive();
            } catch (StackOverflowError _) {
                // This is the end of the stack.
            }
            try {
                for (; left > 0 && surprise == null; left--) {
                    action.run();
                }
            } catch (StackOverflowError | InternalError _) { // which the JDK makes of an overflow as it links a call
                errors++;
            } catch (Throwable e) {
                surprise = e;
            }
        }
    }
}
