package io.umem.tests.scenario;

import static java.lang.constant.ConstantDescs.CD_boolean;
import static java.lang.constant.ConstantDescs.CD_void;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.sync.Mutex;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.ClassPath;
import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.MethodTypeDesc;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.junit.jupiter.api.Test;

/**
 * Loading a class waits for the monitor of its jar, which the holder of a {@link Mutex} must not do. Each kind of work
 * runs first in a copy of the library of its own, under a loader that knows how many locks its caller holds.
 */
public class LoadingUnderLockTest {
    private static final ThreadLocal<int[]> HELD = ThreadLocal.withInitial(() -> new int[1]);
    private static volatile boolean anyTried;

    @Test
    void noClassOfOursIsLoadedWhileALockIsHeld() {
        ChildJvm.Result result = ChildJvm.of(EachInTurn.class).run();

        assertThat(result.assertSuccess().out()).isEmpty();
    }

    /** Is given the result of each try at a lock, and passes it on. */
    public static boolean tried(boolean taken) {
        HELD.get()[0] += taken ? 1 : 0;
        anyTried = true;
        return taken;
    }

    /** Is called at the end of each unlock. */
    public static void unlocked() {
        HELD.get()[0]--;
    }

    static final class EachInTurn {
        public static void main(String[] args) throws Exception {
            URL[] urls = ClassPath.urls(ClassPath.library(), FirstWork.class);
            Set<String> culprits = new ConcurrentSkipListSet<>();
            for (String debug : List.of("", "default,contents,quarantine=64k,sample=4k")) {
                for (FirstWork work : FirstWork.values()) {
                    anyTried = false;
                    try (Watcher loader = new Watcher(urls, culprits)) {
                        loader.loadClass(FirstWork.class.getName())
                                .getMethod("run", String.class, String.class)
                                .invoke(null, work.name(), debug);
                    }
                    assertThat(anyTried).isTrue();
                    assertThat(HELD.get()[0]).isZero();
                }
            }
            culprits.forEach(System.out::println);
        }
    }

    private static final class Watcher extends URLClassLoader {
        private final Set<String> culprits;

        Watcher(URL[] urls, Set<String> culprits) {
            super(urls, getPlatformClassLoader());
            this.culprits = culprits;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.equals(LoadingUnderLockTest.class.getName())) {
                return LoadingUnderLockTest.class;
            }
            if (HELD.get()[0] > 0) {
                culprits.add(name);
            }
            try {
                return name.equals(Mutex.class.getName()) ? lockThatIsNoted() : super.findClass(name);
            } catch (IOException e) {
                throw new AssertionError(name, e);
            }
        }

        private Class<?> lockThatIsNoted() throws IOException {
            try (InputStream in = Mutex.class.getResourceAsStream("Mutex.class")) {
                byte[] bytes =
                        beforeReturn(in.readAllBytes(), "tryLock", "tried", MethodTypeDesc.of(CD_boolean, CD_boolean));
                bytes = beforeReturn(bytes, "unlock", "unlocked", MethodTypeDesc.of(CD_void));
                return defineClass(Mutex.class.getName(), bytes, 0, bytes.length);
            }
        }

        private static byte[] beforeReturn(byte[] bytes, String from, String call, MethodTypeDesc type) {
            ClassTransform noting = ClassTransform.transformingMethodBodies(
                    method -> method.methodName().equalsString(from), (code, element) -> {
                        if (element instanceof ReturnInstruction) {
                            code.invokestatic(
                                    LoadingUnderLockTest.class
                                            .describeConstable()
                                            .orElseThrow(),
                                    call,
                                    type);
                        }
                        code.with(element);
                    });
            return ClassFile.of().transformClass(ClassFile.of().parse(bytes), noting);
        }
    }
}
