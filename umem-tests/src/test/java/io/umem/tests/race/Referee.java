package io.umem.tests.race;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionResult;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.kotlinx.lincheck.util.ExceptionResult;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Options;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.jetbrains.lincheck.datastructures.verifier.Verifier;
import org.jetbrains.lincheck.jvm.agent.LincheckInstrumentation;

/** Runs races under Lincheck, in a JVM of its own because Lincheck rewrites the classes that it finds there. */
public final class Referee {
    private static final boolean STRESS = Boolean.getBoolean("stress");
    private static final Set<String> STARTED = new LinkedHashSet<>();

    private Referee() {}

    /** The races judge themselves, so a run is correct unless a thread or the audit throws. */
    public static final class NothingThrown implements Verifier {
        public NothingThrown(Class<?> unusedSpecification) {}

        @Override
        public boolean verifyResults(ExecutionScenario scenario, ExecutionResult results) {
            List<Object> all = new ArrayList<>(results.getInitResults());
            results.getParallelResultsWithClock().forEach(thread -> thread.forEach(each -> all.add(each.getResult())));
            return all.stream().noneMatch(ExceptionResult.class::isInstance);
        }
    }

    /** What Lincheck sees of every race. One check of one class pays once for rewriting the engine, which is slow. */
    public static final class Bout {
        private Race race;

        public void prepare(Class<? extends Race> kind) throws ReflectiveOperationException {
            setUp(kind); // the checker can be told to ignore a call, but not one that it makes itself
        }

        private void setUp(Class<? extends Race> kind) throws ReflectiveOperationException {
            race = kind.getConstructor().newInstance();
            race.rounds = STRESS ? 200 : 1;
            race.prepare();
            if (STARTED.add(kind.getName()) && !STRESS) {
                instrumentLoadedClasses();
            }
        }

        public void first() {
            race.first();
        }

        public void second() {
            race.second();
        }

        public void third() {
            race.third();
        }

        @Validate
        public void audit() {
            if (race != null) {
                race.audit();
            }
        }
    }

    /** Takes the runs of each race, and the races' classes. Prints the name of each that ran. */
    public static void main(String[] args) throws ReflectiveOperationException {
        Options<?, ?> options = STRESS ? new StressOptions() : modelChecking();
        for (String name : List.of(args).subList(1, args.length)) {
            options.addCustomScenario(scenario(Class.forName(name)));
        }
        options.iterations(0)
                .invocationsPerIteration(Integer.parseInt(args[0]))
                .verifier(NothingThrown.class)
                .minimizeFailedScenario(false)
                .check(Bout.class);
        STARTED.forEach(System.out::println);
    }

    /** Left to itself, Lincheck would not look into the objects that were made while it was not watching. */
    private static void instrumentLoadedClasses() {
        for (Class<?> loaded :
                LincheckInstrumentation.INSTANCE.getInstrumentation().getAllLoadedClasses()) {
            if (loaded.getName().matches("io\\.umem\\.(slab|tests\\.race)\\.[\\w.$]+")
                    && !isBystander(loaded.getName())) {
                LincheckInstrumentation.INSTANCE.ensureClassHierarchyIsTransformed(loaded);
            }
        }
    }

    /** Each access to native memory is one step. What cannot matter is left out, to spend the runs on what can. */
    private static ModelCheckingOptions modelChecking() {
        return new ModelCheckingOptions()
                .loopBound(5000)
                .addGuarantee(forClasses(Referee::isForeign).allMethods().treatAsAtomic())
                .addGuarantee(forClasses(Referee::isBystander).allMethods().ignore())
                .addGuarantee(forClasses((String name) -> name.startsWith(Race.class.getPackageName()))
                        .methods("setUp", "audit", "note", "oldest", "inOneStep")
                        .ignore());
    }

    private static boolean isBystander(String className) {
        return className.startsWith("io.umem.slab.monitor.") || className.equals("io.umem.internal.UmemLog");
    }

    private static boolean isForeign(String className) {
        return className.startsWith("java.lang.foreign.") || className.startsWith("jdk.internal.foreign.");
    }

    private static ExecutionScenario scenario(Class<?> race) throws NoSuchMethodException {
        List<List<Actor>> threads = new ArrayList<>();
        for (String part : List.of("first", "second", "third")) {
            if (race.getMethod(part).getDeclaringClass() != Race.class) {
                threads.add(List.of(new Actor(Bout.class.getMethod(part), List.of())));
            }
        }
        Actor prepare = new Actor(Bout.class.getMethod("prepare", Class.class), List.of(race));
        return new ExecutionScenario(List.of(prepare), threads, List.of(), null);
    }
}
