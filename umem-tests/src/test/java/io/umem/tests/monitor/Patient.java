package io.umem.tests.monitor;

import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.ObjectCache;
import io.umem.Umem;
import java.lang.classfile.ClassFile;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;

/** A JVM to look into. Its first allocator has awkward names in it, and its second has memory to give back. */
final class Patient {
    static final String CACHE = "</code><script>alert('cache')</script>\"\\ %s\n\033[2J\u202e\ud800é";
    static final String THREAD = "<img src=x onerror=alert('thread')>\r\007";
    /** As bad as the JVM lets a method's name be. */
    static final String METHOD = "' onmouseover='alert(\"method\")&lt\033";

    private Patient() {}

    public static void main(String[] args) throws Throwable {
        Umem first =
                Umem.builder().debug("default").logging("transaction,contents").build();
        Umem second = Umem.builder().options("backend=mmap,reap_interval=0").build();
        Thread.currentThread().setName(THREAD);

        ObjectCache cache = first.cache(CACHE, 48).build();
        long object = (long) oddlyNamedAllocator().invoke(null, cache);
        long block = first.alloc(100);
        long freed = first.alloc(300);
        first.segment(freed, 300).setString(0, "gone");
        first.free(freed, 300);
        second.free(second.alloc(64), 64);
        System.out.println(object);
        System.out.println(freed);

        while (IO.readln() != null) {
            MemorySegment past = first.segment(block + 100, 1);
            past.set(JAVA_BYTE, 0, (byte) ~past.get(JAVA_BYTE, 0));
            System.out.println("flipped the byte after the block");
        }
    }

    private static Method oddlyNamedAllocator() throws ReflectiveOperationException {
        ClassDesc cache = ClassDesc.of(ObjectCache.class.getName());
        byte[] bytes = ClassFile.of()
                .build(
                        ClassDesc.of(Patient.class.getPackageName(), "Odd"),
                        type -> type.withMethodBody(
                                METHOD,
                                MethodTypeDesc.of(CD_long, cache),
                                ClassFile.ACC_PUBLIC | ClassFile.ACC_STATIC,
                                code -> code.aload(0)
                                        .invokeinterface(cache, "alloc", MethodTypeDesc.of(CD_long))
                                        .lreturn()));
        return MethodHandles.lookup().defineClass(bytes).getMethod(METHOD, ObjectCache.class);
    }
}
