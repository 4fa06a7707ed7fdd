package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.tests.support.ChildJvm;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Debugging that is set in the environment, and ends or starves a whole JVM. */
class WholeProcessTest {
    static final class Overrunner {
        public static void main(String[] args) {
            Umem umem = Umem.global();
            long block = umem.alloc(10);
            umem.segment(block, 11).fill((byte) 1);
            try {
                umem.free(block, 10);
            } catch (UmemException e) {
                System.out.println("caught");
            }
        }
    }

    @Test
    void abortHaltsTheJvm() {
        ChildJvm.Result result =
                ChildJvm.of(Overrunner.class).env("UMEM_DEBUG", "audit,abort").run();
        assertThat(result.assertExitCode(134).out()).isEmpty();
        assertThat(result.err()).contains("REDZONE", "allocated by", "Overrunner.main");
    }

    @Test
    void verboseAlsoWritesToStandardError() {
        ChildJvm.Result result = ChildJvm.of(Overrunner.class)
                .env("UMEM_DEBUG", "guards,verbose")
                .run();
        assertThat(result.assertSuccess().out()).isEqualTo("caught\n");
        assertThat(result.err()).startsWith("umem: REDZONE");
    }

    @Test
    void whatVerboseWritesCannotCommandTheTerminal() {
        ChildJvm.Result result =
                ChildJvm.of(OddlyNamed.class).env("UMEM_DEBUG", "verbose").run();
        assertThat(result.err().lines().findFirst().orElseThrow())
                .startsWith("umem: DOUBLE_FREE")
                .contains("a\\u001b[31mb");
    }

    static final class OddlyNamed {
        public static void main(String[] args) {
            ObjectCache cache = Umem.global().cache("a\033[31mb", 32).build();
            long buffer = cache.alloc();
            cache.free(buffer);
            cache.free(buffer);
        }
    }

    /** Fills the Java heap with records, again and again, and frees every block that it was given. */
    static final class RecordHoarder {
        public static void main(String[] args) {
            Umem umem = Umem.global();
            long[] blocks = new long[200_000];
            for (int round = 0; round < 3; round++) {
                umem.free(umem.alloc(8), 8);
                List<byte[]> ballast = ballast();
                int count = 0;
                try {
                    for (; ; count++) {
                        blocks[count] = umem.alloc(8);
                    }
                } catch (OutOfMemoryError expected) {
                    ballast.clear();
                }
                while (count > 0) {
                    umem.free(blocks[--count], 8);
                }
                umem.reap();
            }
            System.out.println(umem.stats().usedBytes() + " " + umem.inspector().verify());
        }

        private static List<byte[]> ballast() {
            List<byte[]> ballast = new ArrayList<>(1000);
            try {
                while (ballast.size() < 1000) {
                    ballast.add(new byte[50_000]);
                }
            } catch (OutOfMemoryError full) {
                ballast.removeLast();
            }
            return ballast;
        }
    }

    @Test
    void aFullJavaHeapLosesNoBlock() {
        ChildJvm child = ChildJvm.of(RecordHoarder.class)
                .flags("-Xmx16m")
                .env("UMEM_DEBUG", "guards,quarantine=1k")
                .env("UMEM_OPTIONS", "jmx=off");
        assertThat(child.run().assertSuccess().out()).isEqualTo("0 []\n");
    }

    /** Reads on from a block's start until it is stopped. */
    static final class Overreader {
        public static void main(String[] args) {
            Api api = Api.valueOf(args[0]);
            long block = api.on(Umem.global()).alloc().getAsLong();
            long end = Math.ceilDiv(api.size, 16) * 16;
            var view = Umem.global().segment(block, end + 1);
            System.out.println("inside " + view.get(JAVA_BYTE, end - 1));
            System.out.println("outside " + view.get(JAVA_BYTE, end));
        }
    }

    @ParameterizedTest
    @CsvSource({"SMALL,sbrk", "OBJECT,mmap", "LARGE_MALLOC,sbrk"})
    void anOverrunStopsTheJvmAtOnce(Api api, String backend) {
        ChildJvm.Result result = ChildJvm.of(Overreader.class)
                .args(api.name())
                .flags("-XX:+ErrorFileToStdout")
                .env("UMEM_DEBUG", "firewall=100")
                .env("UMEM_OPTIONS", "backend=" + backend)
                .run()
                .assertExitCode(1);
        assertThat(result.out()).startsWith("inside").contains("SIGSEGV", "Overreader.main");
    }
}
