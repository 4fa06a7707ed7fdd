package io.umem.tests.debug;

import io.umem.internal.stack.StackMemo;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;

/**
 * Takes stacks at the ends of call paths that are as alike as can be, and compares each with the JVM's own. Each octal
 * digit of a path picks a call. Prints how many stacks were taken, how many with no walk, and how many were wrong.
 */
final class CallPaths {
    private static final int PATHS_AT_A_TIME = 6;
    private static final int STACKS_IN_A_PERIOD = 300;

    private final StackMemo memo = new StackMemo();
    private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Map<Integer, List<StackTraceElement>> truth = new HashMap<>();
    private final IntConsumer[] lookAlikes = {
        path -> step(path), // each on a line of its own
        path -> step(path), //
        path -> step(path), //
    };
    private final MethodHandle throughNativeCode;

    private long millis;
    private int path;
    private long taken;
    private long recalled;
    private long wrong;

    @SuppressWarnings("restricted")
    private CallPaths() throws ReflectiveOperationException {
        MethodHandle step = MethodHandles.lookup().bind(this, "step", MethodType.methodType(void.class, int.class));
        FunctionDescriptor type = FunctionDescriptor.ofVoid(ValueLayout.JAVA_INT);
        Linker linker = Linker.nativeLinker();
        throughNativeCode = linker.downcallHandle(linker.upcallStub(step, type, Arena.global()), type);
    }

    /** Takes a seed and a number of periods. */
    public static void main(String[] args) throws Throwable {
        CallPaths paths = new CallPaths();
        SplittableRandom random = new SplittableRandom(Long.parseLong(args[0]));
        for (int period = Integer.parseInt(args[1]); period > 0; period--) {
            paths.runPeriod(random);
        }
        System.out.println(paths.taken + " taken, " + paths.recalled + " recalled, " + paths.wrong + " wrong");
    }

    /** The paths of a period differ from its first in one call each. */
    private void runPeriod(SplittableRandom random) {
        millis += 1000;
        seen.clear();
        truth.clear();
        int calls = random.nextInt(1, 7);
        int[] paths = new int[PATHS_AT_A_TIME];
        paths[0] = (1 << (3 * calls)) | random.nextInt(1 << (3 * calls));
        for (int i = 1; i < paths.length; i++) {
            paths[i] = paths[0] ^ (random.nextInt(1, 8) << (3 * random.nextInt(calls)));
        }
        for (int i = 0; i < STACKS_IN_A_PERIOD; i++) {
            path = paths[random.nextInt(paths.length)];
            step(path);
        }
    }

    private void step(int rest) {
        if (rest == 1) {
            check();
            return;
        }
        int next = rest >> 3;
        switch (rest & 7) {
            case 0 -> step(next);
            case 1 -> step(next);
            case 2 -> left(next);
            case 3 -> right(next);
            case 4 -> upcall(next);
            default -> lookAlikes[(rest & 7) - 5].accept(next);
        }
    }

    private void left(int rest) {
        step(rest);
    }

    private synchronized void right(int rest) {
        step(rest);
    }

    private void upcall(int rest) {
        try {
            throughNativeCode.invokeExact(rest);
        } catch (Throwable e) {
            throw new AssertionError(e);
        }
    }

    private void check() {
        Throwable stack = memo.here(millis);
        List<StackTraceElement> expected = truth.get(path);
        if (expected == null) {
            expected = callers(new Throwable(), 1);
            truth.put(path, expected);
        }
        taken++;
        recalled += seen.add(stack) ? 0 : 1;
        wrong += callers(stack, 2).equals(expected) ? 0 : 1;
    }

    private static List<StackTraceElement> callers(Throwable stack, int skipped) {
        StackTraceElement[] frames = stack.getStackTrace();
        return Arrays.asList(frames).subList(skipped, frames.length);
    }
}
