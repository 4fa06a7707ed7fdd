package io.umem.slab.debug;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The one shutdown hook. The JVM has it only while an open allocator needs it, so that it pins no class loader. */
final class ExitHook {
    private static final Set<LastWords> OPEN = new LinkedHashSet<>();

    private static @Nullable Thread hook;

    private ExitHook() {}

    static synchronized void add(LastWords words) {
        OPEN.add(words);
        if (hook == null) {
            Thread thread = new Thread(null, ExitHook::run, "umem-exit", 0, false);
            thread.setContextClassLoader(ExitHook.class.getClassLoader());
            try {
                Runtime.getRuntime().addShutdownHook(thread);
                hook = thread;
            } catch (IllegalStateException exiting) {
                // An allocator that is made this late reports only if it is closed.
            }
        }
    }

    static synchronized void remove(LastWords words) {
        if (OPEN.remove(words) && OPEN.isEmpty() && hook != null) {
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
                hook = null;
            } catch (IllegalStateException exiting) {
                // The hook has started, and has nothing more to say.
            }
        }
    }

    private static void run() {
        List<LastWords> all = open();
        all.forEach(words -> words.tell("exit"));
        all.stream().filter(words -> !words.isSpeaking()).forEach(LastWords::conclude); // before abort can halt
        all.stream().filter(LastWords::isSpeaking).forEach(LastWords::conclude);
    }

    private static synchronized List<LastWords> open() {
        return List.copyOf(OPEN);
    }
}
