package io.umem.tests.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Examples;
import io.umem.tests.support.Garbage;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** JMX and Flight Recorder in fresh JVMs: with them, without them, and in class loaders that must not be pinned. */
class ChannelsTest {
    private static final String MODULAR_PROGRAM = """
            package app;

            import io.umem.*;
            import java.lang.management.ManagementFactory;
            import java.nio.file.Path;
            import javax.management.ObjectName;

            public class Main {
                public static void main(String[] args) throws Exception {
                    try (Umem closedEarly = Umem.builder().build();
                            Umem umem = Umem.builder().name("db").debug("sample=1,guards").maxMemory(16 << 20).build()) {
                        for (Thread thread : Thread.getAllStackTraces().keySet()) {
                            if (thread.getName().equals("umem-monitor")) thread.join();
                        }
                        closedEarly.close();
                        umem.reap();
                        System.out.println("recorder started: " + jdk.jfr.FlightRecorder.isInitialized());
                        try (var recording = new jdk.jfr.Recording()) {
                            recording.enable("io.umem.Usage").with("period", "endChunk");
                            recording.start();
                            umem.free(umem.alloc(4 << 20), 4 << 20);
                            umem.reap();
                            umem.alloc(17 << 20);
                            try {
                                umem.free(0x1230, 16);
                            } catch (UmemException expected) {
                                umem.allocate(1 << 20);
                            }
                            long overrun = umem.alloc(10);
                            var past = umem.segment(overrun + 10, 1).asByteBuffer();
                            past.put(0, (byte) ~past.get(0));
                            umem.inspector().verify();
                            past.put(0, (byte) ~past.get(0));
                            umem.free(overrun, 10);
                            recording.stop();
                            recording.dump(Path.of(args[0]));
                        }
                        var name = new ObjectName("io.umem:type=Allocator,id=2");
                        System.out.println(ManagementFactory.getPlatformMBeanServer().getAttribute(name, "MaxMemory"));
                    }
                }
            }
            """;

    @TempDir
    Path directory;

    @Test
    void bothWorkOnTheModulePathWithARecordingThatStartsLater() throws IOException {
        String module = "module app { requires io.umem; requires java.management; requires jdk.jfr; }";
        List<Path> modules = new ArrayList<>(ClassPath.library());
        modules.add(Examples.compile(directory, MODULAR_PROGRAM, module));
        Path file = directory.resolve("events.jfr");
        ChildJvm.Result result = ChildJvm.of("app/app.Main")
                .modulePath(modules)
                .args(file.toString())
                .run()
                .assertSuccess();
        assertThat(result.out().lines()).containsExactly("recorder started: false", "16777216");
        assertThat(result.err()).doesNotContain("WARNING", "monitored");

        List<RecordedEvent> events = RecordingFile.readAllEvents(file);
        assertThat(first(events, "HeapGrowth").getLong("bytes")).isGreaterThanOrEqualTo(4 << 20);
        assertThat(first(events, "Reap").getLong("releasedBytes")).isGreaterThanOrEqualTo(4 << 20);
        assertThat(first(events, "AllocationFailure").getLong("size")).isBetween(17L << 20, (17L << 20) + 64);
        assertThat(first(events, "Error").getString("kind")).isEqualTo("BAD_ADDRESS");
        assertThat(first(events, "Error").getLong("address")).isEqualTo(0x1230);
        assertThat(first(events, "AllocationSample").getStackTrace().getFrames())
                .anyMatch(frame -> frame.getMethod().getType().getName().equals("app.Main"));
        assertThat(first(events, "AllocationSample").getString("caller")).contains("app.Main.main(Main.java:");
        assertThat(events)
                .filteredOn(event -> event.getEventType().getName().equals("io.umem.Error"))
                .extracting(event -> event.getString("kind"))
                .containsExactly("BAD_ADDRESS", "REDZONE");
        assertThat(first(events, "Usage").getString("allocatorName")).isEqualTo("db");
        assertThat(first(events, "Usage").getLong("usedBytes")).isBetween(1L << 20, (1L << 20) + 65_536);
    }

    @Test
    void theAllocatorWorksWithoutEitherModule() {
        for (String modules : List.of("java.base", "java.management", "jdk.jfr")) {
            ChildJvm.Result result = ChildJvm.of(Bare.class)
                    .flags("--limit-modules", modules)
                    .run()
                    .assertSuccess();
            assertThat(result.out() + result.err()).isEqualTo("0\n");
        }
    }

    @Test
    void copiesInThrowawayLoadersAreEachShownAndThenCollected() {
        ChildJvm.Result result = ChildJvm.of(Loaders.class)
                .args(ClassPath.library().stream().map(Path::toString).toArray(String[]::new))
                .run()
                .assertSuccess();
        assertThat(result.out().lines()).containsExactly("5 beans", "0 beans", "0 loaders");
    }

    private static RecordedEvent first(List<RecordedEvent> events, String name) {
        List<RecordedEvent> named = events.stream()
                .filter(event -> event.getEventType().getName().equals("io.umem." + name))
                .toList();
        assertThat(named).as(name).isNotEmpty().allMatch(event -> event.getInt("allocator") == 2);
        return named.getFirst();
    }

    static final class Bare {
        public static void main(String[] args) throws InterruptedException {
            try (Umem umem = Umem.builder().maxMemory(1 << 20).build()) {
                Registrations.await();
                umem.free(umem.alloc(100), 100);
                umem.reap();
                System.out.println(umem.alloc(2 << 20));
            }
        }
    }

    /** Keeps a recording running throughout, so that each copy's event classes are loaded and its hook is added. */
    static final class Loaders {
        public static void main(String[] library) throws Exception {
            try (Recording recording = new Recording()) {
                recording.start();
                List<WeakReference<ClassLoader>> loaders = useCopies(library);
                loaders.removeIf(Garbage::isCollected);
                System.out.println(loaders.size() + " loaders");
            }
        }

        private static List<WeakReference<ClassLoader>> useCopies(String[] library) throws Exception {
            URL[] urls = new URL[library.length];
            for (int i = 0; i < urls.length; i++) {
                urls[i] = Path.of(library[i]).toUri().toURL();
            }
            List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
            List<AutoCloseable> allocators = new ArrayList<>();
            for (int i = 0; i < 5; i++) {
                ClassLoader loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
                Object builder =
                        loader.loadClass("io.umem.Umem").getMethod("builder").invoke(null);
                allocators.add((AutoCloseable) loader.loadClass("io.umem.Umem$Builder")
                        .getMethod("build")
                        .invoke(builder));
                loaders.add(new WeakReference<>(loader));
            }
            Registrations.await();
            MBeanServer server = ManagementFactory.getPlatformMBeanServer();
            ObjectName all = new ObjectName("io.umem:*");
            for (ObjectName name : server.queryNames(all, null)) {
                server.invoke(name, "reap", null, null);
            }
            System.out.println(server.queryNames(all, null).size() + " beans");
            for (AutoCloseable allocator : allocators) {
                allocator.close();
            }
            System.out.println(server.queryNames(all, null).size() + " beans");
            return loaders;
        }
    }
}
