package io.umem.tests.malloc;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import io.umem.tests.support.Garbage;
import java.lang.foreign.Arena;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import org.junit.jupiter.api.Test;

class ErrnoUnloadingTest {
    @Test
    void errnoAndClosedFunctionPointersDoNotPinTheLibrary() {
        // Method handle caches hold classes softly.
        ChildJvm child = ChildJvm.of(Host.class).flags("-XX:SoftRefLRUPolicyMSPerMB=0");

        assertThat(child.run().assertSuccess().out().lines()).containsExactly("ENOMEM", "unloaded: true");
    }

    /** Runs the {@link Guest} on its own thread, which lives on, in a loader that it then drops. */
    public static final class Host {
        public static void main(String[] args) throws Exception {
            IO.println("unloaded: " + Garbage.isCollected(runGuest()));
        }

        private static WeakReference<ClassLoader> runGuest() throws Exception {
            URL[] urls = ClassPath.urls(ClassPath.all());
            try (URLClassLoader loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader())) {
                loader.loadClass(Guest.class.getName()).getMethod("run").invoke(null);
                return new WeakReference<>(loader);
            }
        }
    }

    public static final class Guest {
        public static void run() {
            try (Umem umem = Umem.builder().build();
                    Arena arena = Arena.ofConfined()) {
                Malloc c = Malloc.over(umem);
                c.functionPointers(arena);
                c.free(c.malloc(10));
                c.malloc(-1);
                IO.println(c.errno());
            }
        }
    }
}
