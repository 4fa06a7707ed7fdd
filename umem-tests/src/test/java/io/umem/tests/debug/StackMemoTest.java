package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.stack.StackMemo;
import io.umem.tests.support.ChildJvm;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stack that was recalled is the very throwable of an earlier walk, and one that was walked is new. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
@EnabledForJreRange(minVersion = 25, maxVersion = 25)
class StackMemoTest {
    private static final int MANY = 2000;

    private StackMemo memo = new StackMemo();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-Xint",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseG1GC",
                "-XX:+UseZGC -XX:+PreserveFramePointer -XX:-TieredCompilation",
                "-Xbatch -XX:-Inline -XX:CompileThresholdScaling=0.1 -XX:ReservedCodeCacheSize=8m"
            })
    void aRecalledStackIsTheOneThatTheJvmSees(String flags) {
        String out = ChildJvm.of(CallPaths.class)
                .withFullJit()
                .flags(flags.split(" "))
                .args("1994", "150")
                .run()
                .assertSuccess()
                .out();
        assertThat(out).matches("45000 taken, \\d{3,} recalled, 0 wrong\\s*");
    }

    @Test
    void aThreadThatTakesFewStacksWalksEachOne() {
        for (long millis = 0; millis < 1000; millis += 100) {
            assertThat(take(64, millis)).doesNotHaveDuplicates();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {6000, 4999})
    void aWalkIsForgottenAfterASecondOrIfTheClockGoesBack(long later) {
        untilSomeAreRecalled(() -> {
            List<Set<Throwable>> periods = new ArrayList<>();
            for (long millis : new long[] {5000, later}) {
                periods.add(Set.copyOf(take(MANY, millis)));
            }
            assertThat(periods.getFirst()).doesNotContainAnyElementsOf(periods.getLast());
            return periods.getFirst().size();
        });
    }

    @Test
    void aVirtualThreadWalksEveryStack() {
        assertThat(on(Thread.ofVirtual(), () -> take(MANY, 0))).doesNotHaveDuplicates();
    }

    @Test
    @SuppressWarnings("restricted")
    void aThreadThatNativeCodeMadeWalksEveryStack() throws Throwable {
        List<Throwable> stacks = new CopyOnWriteArrayList<>();
        LongUnaryOperator task = _ -> stacks.addAll(take(MANY, 0)) ? 0 : 1;
        MethodHandle start = MethodHandles.lookup()
                .findVirtual(LongUnaryOperator.class, "applyAsLong", MethodType.methodType(long.class, long.class))
                .bindTo(task);
        Linker linker = Linker.nativeLinker();
        MethodHandle create = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("pthread_create"),
                FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, ADDRESS, JAVA_LONG));
        MethodHandle join = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("pthread_join"),
                FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG));
        try (Arena arena = Arena.ofShared()) {
            MemorySegment thread = arena.allocate(JAVA_LONG);
            MemorySegment routine = linker.upcallStub(start, FunctionDescriptor.of(JAVA_LONG, JAVA_LONG), arena);
            assertThat((int) create.invokeExact(thread, 0L, routine, 0L)).isZero();
            assertThat((int) join.invokeExact(thread.get(JAVA_LONG, 0), 0L)).isZero();
        }
        assertThat(stacks).hasSize(MANY).doesNotHaveDuplicates();
    }

    @Test
    void aStackThatIsTooDeepToCopyIsWalked() {
        assertThat(on(Thread.ofPlatform().stackSize(8 << 20), () -> below(10_000, () -> take(200, 0))))
                .doesNotHaveDuplicates();
    }

    @Test
    void theSmallestStackCanBeRead() {
        untilSomeAreRecalled(() -> Set.copyOf(on(Thread.ofPlatform().stackSize(1), () -> take(MANY, 0)))
                .size());
    }

    /** The C library gives each thread the stack of the last, and there are more of them than the memo has slots. */
    @Test
    void noThreadGetsTheWalkOfAnother() {
        List<Throwable> walks = new ArrayList<>();
        for (int thread = 0; thread < 600; thread++) {
            long millis = thread < 300 ? 0 : 100;
            walks.addAll(Set.copyOf(on(Thread.ofPlatform(), () -> take(80, millis))));
        }
        assertThat(walks).hasSizeLessThan(600 * 80).doesNotHaveDuplicates();
    }

    @Test
    void aKnownWalkKeepsNoClassAlive() {
        untilSomeAreRecalled(() -> {
            List<Throwable> walks = take(MANY, 0);
            List<WeakReference<Throwable>> weak =
                    walks.stream().distinct().map(WeakReference::new).toList();
            walks.clear();
            System.gc();
            assertThat(weak).allMatch(walk -> walk.refersTo(null));
            return weak.size();
        });
    }

    /**
     * Repeats a check, with a new memo and at a new depth, until it has met a recalled stack. Litter on the stack, or the
     * JIT at work, can keep the memo from recalling any for a whole period.
     *
     * @param check returns how many distinct walks it got for {@link #MANY} stacks
     */
    private void untilSomeAreRecalled(Supplier<Integer> check) {
        int walks = MANY;
        for (int depth = 0; depth < 20 && walks == MANY; depth++) {
            memo = new StackMemo();
            walks = below(depth, check);
        }
        assertThat(walks).as("distinct walks, at the last of 20 depths").isLessThan(MANY);
    }

    private List<Throwable> take(int count, long millis) {
        Throwable[] stacks = new Throwable[count];
        Arrays.setAll(stacks, _ -> memo.here(millis));
        return new ArrayList<>(Arrays.asList(stacks));
    }

    private static <T> T below(int calls, Supplier<T> task) {
        return calls == 0 ? task.get() : below(calls - 1, task);
    }

    private static <T> T on(Thread.Builder thread, Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, thread::start).join();
    }
}
