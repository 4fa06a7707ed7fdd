package io.umem.tests.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Garbage;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClassLoaderTest extends OnBothBackends {
    @Test
    void throwawayLoadersAreCollectedAndLeaveNoThread() {
        ChildJvm.Result result =
                ChildJvm.of(Container.class).args("backend=" + backend).run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }

    /** Deploys and drops an application again and again, from one thread that outlives them all. */
    static final class Container {
        private static final int LOADERS = 25;

        public static void main(String[] args) throws Exception {
            Map<String, WeakReference<ClassLoader>> loaders = new HashMap<>();
            for (int i = 0; i < LOADERS; i++) {
                String debug = List.of("", "lite", "default", "sample").get(i % 4);
                loaders.put("number " + i + ", with debug=" + debug, deploy(args[0], debug, i % 9 == 0));
            }

            assertThat(Threads.ofTheLibrary()).isEmpty();
            assertThat(isMonitored()).isFalse();
            loaders.forEach((which, loader) -> assertThat(Garbage.isCollected(loader))
                    .as("loader %s is collected", which)
                    .isTrue());
        }

        private static WeakReference<ClassLoader> deploy(String options, String debug, boolean untilMonitored)
                throws Exception {
            List<URL> urls = new ArrayList<>();
            for (Path entry : ClassPath.library()) {
                urls.add(entry.toUri().toURL());
            }
            urls.add(Application.class.getProtectionDomain().getCodeSource().getLocation());
            ClassLoader own = Thread.currentThread().getContextClassLoader();
            try (URLClassLoader loader =
                    new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
                Thread.currentThread().setContextClassLoader(loader);
                try (AutoCloseable _ = (AutoCloseable) loader.loadClass(Application.class.getName())
                        .getConstructor(String.class, String.class)
                        .newInstance(options, debug)) {
                    if (untilMonitored) {
                        Threads.await("the bean is registered", Container::isMonitored);
                    }
                }
                return new WeakReference<>(loader);
            } finally {
                Thread.currentThread().setContextClassLoader(own);
            }
        }

        private static boolean isMonitored() {
            return ManagementFactory.getPlatformMBeanServer().queryNames(null, null).stream()
                    .anyMatch(name -> name.getDomain().equals("io.umem"));
        }
    }

    /** Uses each part of the library that might leave something on a thread or in the JDK. */
    public static final class Application implements AutoCloseable {
        private final Umem umem;

        public Application(String options, String debug) {
            umem = Umem.builder().options(options).debug(debug).build();
            umem.free(umem.zalloc(100), 100);
            umem.allocate(1 << 20).close();
            try (ObjectCache cache = umem.cache("app", 64).destructor(_ -> {}).build();
                    Arena arena = umem.newConfinedArena()) {
                cache.free(cache.alloc());
                arena.allocateFrom("text");
            }
            Malloc malloc = Malloc.over(umem);
            malloc.free(malloc.malloc(10));
            malloc.free(malloc.malloc(-1)); // fails, and so sets this thread's errno
            umem.reap();
            umem.free(umem.alloc(100), 100);
        }

        @Override
        public void close() {
            umem.close();
        }
    }
}
