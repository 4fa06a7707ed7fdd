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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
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

        /** Threads that have bins in each allocator when it is closed, and live on. */
        private static final List<ExecutorService> WORKERS =
                List.of(worker(Thread.ofPlatform().daemon()), worker(Thread.ofVirtual()));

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
            URL[] urls = ClassPath.urls(ClassPath.library(), WebApplication.class);
            ClassLoader own = Thread.currentThread().getContextClassLoader();
            try (URLClassLoader loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader())) {
                Thread.currentThread().setContextClassLoader(loader);
                try (AutoCloseable application = (AutoCloseable) loader.loadClass(WebApplication.class.getName())
                        .getConstructor(String.class, String.class)
                        .newInstance(options, debug)) {
                    for (ExecutorService worker : WORKERS) {
                        worker.submit((Runnable) application).get();
                    }
                    if (untilMonitored) {
                        Threads.await("the bean is registered", Container::isMonitored);
                    }
                }
                return new WeakReference<>(loader);
            } finally {
                Thread.currentThread().setContextClassLoader(own);
            }
        }

        /** Starts the thread now, so that it inherits no application's class loader. */
        private static ExecutorService worker(Thread.Builder kind) {
            ExecutorService worker = Executors.newSingleThreadExecutor(kind.factory());
            worker.execute(() -> {});
            return worker;
        }

        private static boolean isMonitored() {
            return ManagementFactory.getPlatformMBeanServer().queryNames(null, null).stream()
                    .anyMatch(name -> name.getDomain().equals("io.umem"));
        }
    }

    /** Uses each part of the library that might leave something on a thread or in the JDK. */
    public static final class WebApplication implements AutoCloseable, Runnable {
        /** Holds the allocator after its close, as the application's static fields may. */
        static Umem last;

        private final Umem umem;

        public WebApplication(String options, String debug) {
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
        public void run() {
            for (int i = 0; i < 10; i++) {
                umem.free(umem.alloc(100), 100);
                umem.free(umem.alloc(1 << 20), 1 << 20);
            }
        }

        @Override
        public void close() {
            last = umem;
            umem.close();
        }
    }
}
