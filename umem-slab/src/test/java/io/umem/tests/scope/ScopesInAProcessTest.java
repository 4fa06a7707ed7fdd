package io.umem.tests.scope;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Block;
import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Garbage;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** What blocks and arenas cost a whole JVM: collections, handshakes and class loaders. */
class ScopesInAProcessTest {
    private static final long MIB = 1 << 20;

    @Test
    void automaticGarbageIsCollectedLongBeforeALargeLimit() {
        String peak = ChildJvm.of(Litterer.class)
                .flags("-Xms64m", "-Xmx64m")
                .run()
                .assertSuccess()
                .out();
        assertThat(Long.parseLong(peak.strip())).isLessThan(Litterer.TOTAL / 2);
    }

    @Test
    void automaticArenasPinNoThreadAndNoClassLoader() {
        ChildJvm.of(Unloader.class).run().assertSuccess();
    }

    /** Makes far more off-heap garbage than the Java heap would hold, and too little on it to cause a collection. */
    static final class Litterer {
        static final long TOTAL = 2048 * MIB;

        public static void main(String[] args) {
            Umem umem = Umem.builder().maxMemory(2 * TOTAL).build();
            for (long done = 0; done < TOTAL; done += 8 * MIB) {
                WeakReference<Object> canary = new WeakReference<>(new Object());
                umem.newAutoArena().allocate(8 * MIB);
                if (canary.refersTo(null)) { // this loop touches no memory, and could outrun the JDK's cleaner
                    while (umem.stats().usedBytes() >= TOTAL / 8) {
                        LockSupport.parkNanos(1_000_000);
                    }
                }
            }
            System.out.println(umem.stats().peakCommittedBytes());
        }
    }

    static final class Unloader {
        public static void main(String[] args) throws Exception {
            Set<Thread> before = Thread.getAllStackTraces().keySet();
            WeakReference<ClassLoader> loader = useInThrowawayLoader();
            Garbage.collectUntil(() -> loader.refersTo(null)
                    && before.containsAll(Thread.getAllStackTraces().keySet()));
        }

        private static WeakReference<ClassLoader> useInThrowawayLoader()
                throws IOException, ReflectiveOperationException {
            URL[] urls = ClassPath.urls(ClassPath.all());
            try (var loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader())) {
                loader.loadClass(User.class.getName())
                        .asSubclass(Runnable.class)
                        .getConstructor()
                        .newInstance()
                        .run();
                return new WeakReference<>(loader);
            }
        }
    }

    /** Closes the allocator while an automatic segment is alive, and waits for the memory to go back. */
    public static final class User implements Runnable {
        @Override
        public void run() {
            Umem umem = Umem.builder().build();
            closeUnderASegment(umem);
            Garbage.collectUntil(() -> umem.stats().reservedBytes() == 0);
        }

        private static void closeUnderASegment(Umem umem) {
            MemorySegment segment = umem.newAutoArena().allocate(100);
            umem.close();
            segment.fill((byte) 1);
        }
    }

    @Test
    void closingBlocksCostsNoHandshakeWhereClosingSharedArenasDoes() {
        List<String> phases = List.of(ChildJvm.of(Closer.class)
                .flags("-Xlog:handshake")
                .run()
                .assertSuccess()
                .out()
                .split("PHASE", -1));
        assertThat(phases.get(1).lines().filter(line -> line.contains("Handshake")))
                .as("for 100,000 blocks")
                .hasSizeLessThan(10);
        assertThat(phases.get(2).lines().filter(line -> line.contains("Handshake")))
                .as("for 100 shared arenas")
                .hasSizeGreaterThanOrEqualTo(100);
    }

    static final class Closer {
        public static void main(String[] args) {
            Umem umem = Umem.global();
            System.out.println("PHASE");
            for (int i = 0; i < 100_000; i++) {
                try (Block block = umem.allocate(64)) {
                    block.asByteBuffer().put((byte) 1);
                }
            }
            System.out.println("PHASE");
            for (int i = 0; i < 100; i++) {
                try (Arena arena = Arena.ofShared()) {
                    arena.allocate(64);
                }
            }
        }
    }
}
