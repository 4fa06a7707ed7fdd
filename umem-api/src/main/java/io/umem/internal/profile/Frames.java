package io.umem.internal.profile;

import io.umem.Umem;
import java.util.List;

/** Finds the application in a stack, past umem, the JDK, and the libraries that allocate on the application's behalf. */
public final class Frames {
    private static final String OWN = Umem.class.getPackageName();

    /** These are on the way of every allocation that they serve, and so tell nothing about it. */
    private static final String[] PLUMBING = {
        OWN + ".slab.",
        OWN + ".internal.",
        OWN + ".malloc.",
        OWN + ".netty.",
        OWN + ".arrow.",
        OWN + ".lwjgl.",
        "org.lwjgl.system.",
        "java.",
        "jdk.",
        "sun."
    };

    private Frames() {}

    public static boolean isApplication(String className) {
        return !isPlumbing(className) && !isIn(className, "io.netty.") && !isIn(className, "org.apache.arrow.");
    }

    /**
     * Returns a stack from the application's first frame outwards. One with no such frame, like that of a buffer which
     * Netty reads into, starts at the code that asked for a buffer.
     */
    public static List<StackTraceElement> fromApplication(List<StackTraceElement> stack) {
        int asker = -1;
        for (int i = 0; i < stack.size(); i++) {
            String className = stack.get(i).getClassName();
            if (isApplication(className)) {
                return stack.subList(i, stack.size());
            }
            asker = asker < 0 && !isPlumbing(className) ? i : asker;
        }
        return stack.subList(Math.max(0, asker), stack.size());
    }

    /** Returns the frame that a stack is known by, or empty text if it has none. */
    public static String caller(List<StackTraceElement> stack) {
        return stack.isEmpty() ? "" : fromApplication(stack).getFirst().toString();
    }

    /** Returns whether a class is one that hands out memory, or is the JDK's. */
    public static boolean isPlumbing(String className) {
        for (String prefix : PLUMBING) {
            if (className.startsWith(prefix)) {
                return true;
            }
        }
        return isIn(className, "io.netty.buffer.") || isIn(className, "org.apache.arrow.memory.");
    }

    /** Also finds a copy that has been moved under another package, as gRPC's Netty is. */
    private static boolean isIn(String className, String prefix) {
        int at = className.indexOf(prefix);
        return at == 0 || (at > 0 && className.charAt(at - 1) == '.');
    }
}
