package io.umem.slab.heap;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.constant.ConstantDescs.INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.function.IntConsumer;

/**
 * Makes the stack overflow before a slow path changes anything, and not halfway through, with a lock held or a list
 * broken. It calls a method that does nothing in a very large frame, which no Java source can ask for. Once that is
 * compiled, the call costs a store to each page.
 */
public final class Headroom {
    /** Several times what a slow path takes when it is interpreted, system calls included. */
    private static final int BYTES = 16 << 10;

    /** More than the JIT inlines. Inlined, the stores would move to the entry of the caller, and so onto a hit path. */
    private static final int CODE_BYTES = 400;

    private static final IntConsumer LARGE_FRAME = generate();

    private Headroom() {}

    /** Throws {@link StackOverflowError} unless there is room for a slow path. */
    public static void ensure() {
        LARGE_FRAME.accept(0);
    }

    private static IntConsumer generate() {
        byte[] bytes = ClassFile.of()
                .build(
                        ClassDesc.of(Headroom.class.getName() + "Frame"),
                        type -> type.withInterfaceSymbols(ClassDesc.of(IntConsumer.class.getName()))
                                .withMethodBody(
                                        INIT_NAME,
                                        MTD_void,
                                        ClassFile.ACC_PUBLIC,
                                        code -> code.aload(0)
                                                .invokespecial(CD_Object, INIT_NAME, MTD_void)
                                                .return_())
                                .withMethodBody(
                                        "accept",
                                        MethodTypeDesc.of(CD_void, CD_int),
                                        ClassFile.ACC_PUBLIC,
                                        Headroom::body));
        try {
            Class<?> frame =
                    MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
            return (IntConsumer) frame.getDeclaredConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no class for a large frame", e);
        }
    }

    /** Compiled code needs no such frame, but makes sure of one as long as it might fall back to the interpreter. */
    private static void body(CodeBuilder code) {
        code.iload(1).ifThen(never -> {
            for (int i = 0; i < CODE_BYTES; i++) {
                never.nop();
            }
            never.iconst_0().istore(BYTES / Long.BYTES).aconst_null().athrow();
        });
        code.return_();
    }
}
