package io.umem.tests.scenario;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.constant.ConstantDescs.INIT_NAME;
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
import java.lang.reflect.Field;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/**
 * Loading a class waits for the monitor of its jar, which the holder of a {@link Mutex} must not do. Each kind of work
 * runs first in a copy of the library of its own, on one thread at a time, under a loader that looks at every lock.
 */
public class LoadingUnderLockTest {
    private static final List<Object> LOCKS = new ArrayList<>();

    @Test
    void noClassOfOursIsLoadedWhileALockIsHeld() {
        ChildJvm.Result result = ChildJvm.of(EachInTurn.class).run();

        assertThat(result.assertSuccess().out()).isEmpty();
    }

    /** Is called by the constructor of each lock. */
    public static void note(Object lock) {
        LOCKS.add(lock);
    }

    static final class EachInTurn {
        public static void main(String[] args) throws Exception {
            URL[] urls = ClassPath.urls(ClassPath.library(), FirstWork.class);
            Set<String> culprits = new TreeSet<>();
            for (String debug : List.of("", "default,contents,quarantine=64k,sample=4k")) {
                for (FirstWork work : FirstWork.values()) {
                    LOCKS.clear();
                    try (Watcher loader = new Watcher(urls, culprits)) {
                        loader.loadClass(FirstWork.class.getName())
                                .getMethod("run", String.class, String.class)
                                .invoke(null, work.name(), debug);
                    }
                    assertThat(LOCKS).isNotEmpty();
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
            try {
                for (Object lock : LOCKS) {
                    Field held = lock.getClass().getDeclaredField("held");
                    held.setAccessible(true);
                    if (held.getInt(lock) != 0) {
                        culprits.add(name);
                    }
                }
                return name.equals(Mutex.class.getName()) ? lockThatIsNoted() : super.findClass(name);
            } catch (IOException | NoSuchFieldException | IllegalAccessException e) {
                throw new AssertionError(name, e);
            }
        }

        private Class<?> lockThatIsNoted() throws IOException {
            ClassTransform noting = ClassTransform.transformingMethodBodies(
                    method -> method.methodName().equalsString(INIT_NAME), (code, element) -> {
                        if (element instanceof ReturnInstruction) {
                            code.aload(0)
                                    .invokestatic(
                                            LoadingUnderLockTest.class
                                                    .describeConstable()
                                                    .orElseThrow(),
                                            "note",
                                            MethodTypeDesc.of(CD_void, CD_Object));
                        }
                        code.with(element);
                    });
            try (InputStream in = Mutex.class.getResourceAsStream("Mutex.class")) {
                byte[] bytes = ClassFile.of().transformClass(ClassFile.of().parse(in.readAllBytes()), noting);
                return defineClass(Mutex.class.getName(), bytes, 0, bytes.length);
            }
        }
    }
}
