package io.umem.internal.stack;

import io.umem.internal.os.CodeRange;
import io.umem.internal.os.ThreadStack;
import org.jspecify.annotations.Nullable;

/**
 * What must be known of this JVM to read its stacks.
 *
 * @param code where return addresses into Java frames point
 * @param copyReturn the innermost word of every {@link StackCopy}
 */
record Jvm(CodeRange code, long copyReturn) {
    /** Found on first use, since few processes ever take stacks often enough to need it. */
    private static volatile @Nullable Jvm current;

    /** Returns null if its stacks cannot be read, or the caller's is too deep to tell. The caller is a platform thread. */
    static @Nullable Jvm current() {
        Jvm jvm = current;
        if (jvm == null) {
            jvm = probe();
            current = jvm;
        }
        return jvm;
    }

    /** Tells whether the frames are those that the package's description assumes. */
    static boolean isKnown(String vmName, int release, String osName, String architecture) {
        return vmName.endsWith("Server VM") && release == 25 && osName.equals("Linux") && architecture.equals("amd64");
    }

    private static @Nullable Jvm probe() {
        boolean known = isKnown(
                System.getProperty("java.vm.name", ""),
                Runtime.version().feature(),
                System.getProperty("os.name", ""),
                System.getProperty("os.arch", ""));
        ThreadStack stack = known ? ThreadStack.current() : null;
        if (stack == null) {
            return null;
        }
        StackCopy copy = new StackCopy(stack);
        copy.take(0, copy.length());
        int innermost = copy.firstMarked(0, copy.length());
        CodeRange code = innermost < 0 ? null : CodeRange.around(copy.word(innermost));
        return code == null ? null : new Jvm(code, copy.word(innermost));
    }
}
