package io.umem.slab.debug;

import io.umem.Umem;
import io.umem.internal.profile.Frames;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.sync.Mutex;
import java.lang.StackWalker.StackFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Takes stacks from the allocator's caller outwards. Equal stacks share one list, so a block pays for a reference. */
final class Stacks {
    /** Takes only empty stacks. */
    static final Stacks NONE = new Stacks(0);

    /** So many frames of Netty or Arrow may come before the application's first without counting towards the depth. */
    private static final int LIBRARY_FRAMES = 32;

    private static final int MAX_SHARED = 16_384;
    private static final StackWalker WALKER = StackWalker.getInstance();

    /** What can stand between the caller and this class. The JDK does, as in {@code Arena.allocateFrom}. */
    private static final String[] NOT_CALLERS = {
        Umem.class.getPackageName() + ".slab.", Umem.class.getPackageName() + ".malloc.", "java.", "jdk.internal."
    };

    private final int depth;

    /** By each frame's class, method and bytecode index, which cost far less to find than its line. */
    private final Map<List<Object>, List<StackTraceElement>> shared = new ConcurrentHashMap<>();

    /** Held to write the map, so that no thread waits for the map's own monitors. */
    private final Mutex writing = new Mutex();

    Stacks(int depth) {
        this.depth = depth;
        if (depth > 0) {
            FirstUse.initialize(Frames.class);
        }
    }

    /** Returns up to {@code depth} frames of a whole stack, from the caller's. */
    static List<StackTraceElement> fromCaller(StackTraceElement[] stack, int depth) {
        return callers(Arrays.stream(stack), StackTraceElement::getClassName, depth);
    }

    /** Returns the present stack, which is empty on a thread that runs none of the user's code. */
    List<StackTraceElement> capture() {
        if (depth == 0) {
            return List.of();
        }
        List<StackFrame> frames = WALKER.walk(stack -> callers(stack, StackFrame::getClassName, depth));
        List<Object> calls = new ArrayList<>(3 * frames.size());
        for (StackFrame frame : frames) {
            calls.add(frame.getClassName());
            calls.add(frame.getMethodName());
            calls.add(frame.getByteCodeIndex());
        }
        List<StackTraceElement> stack = shared.get(calls);
        if (stack == null) {
            stack = frames.stream().map(StackFrame::toStackTraceElement).toList();
            share(calls, stack);
        }
        return stack;
    }

    private void share(List<Object> calls, List<StackTraceElement> stack) {
        if (writing.tryLock()) { // A stack that is not shared only takes more room.
            try {
                if (shared.size() >= MAX_SHARED) {
                    shared.clear();
                }
                shared.put(calls, stack);
            } finally {
                writing.unlock();
            }
        }
    }

    private static <F> List<F> callers(Stream<F> stack, Function<F, String> classOf, int depth) {
        List<F> frames = new ArrayList<>();
        int uncounted = 0;
        for (Iterator<F> walk = stack.iterator(); frames.size() < uncounted + depth && walk.hasNext(); ) {
            F frame = walk.next();
            String className = classOf.apply(frame);
            if (!frames.isEmpty() || isCaller(className)) {
                if (frames.size() == uncounted && uncounted < LIBRARY_FRAMES && !Frames.isApplication(className)) {
                    uncounted++;
                }
                frames.add(frame);
            }
        }
        return Collections.unmodifiableList(frames);
    }

    private static boolean isCaller(String className) {
        for (String prefix : NOT_CALLERS) {
            if (className.startsWith(prefix)) {
                return false;
            }
        }
        return true;
    }
}
