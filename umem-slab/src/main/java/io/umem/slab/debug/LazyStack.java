package io.umem.slab.debug;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The stack of the thread that made it. It stays in the JVM's own compact form until someone asks for it. */
final class LazyStack {
    private static final int FRAMES = 64;

    /** It is dropped once it has been decoded, since it would then hold an object for each of its frames. */
    private volatile @Nullable Throwable compact = new Throwable();

    private volatile List<StackTraceElement> decoded = List.of();

    /** Returns the frames from the allocator's caller outwards. {@code share} may exchange them for an equal list. */
    List<StackTraceElement> decode(UnaryOperator<List<StackTraceElement>> share) {
        Throwable whole = compact;
        if (whole != null) {
            decoded = share.apply(Stacks.fromCaller(whole.getStackTrace(), FRAMES));
            compact = null;
        }
        return decoded;
    }
}
