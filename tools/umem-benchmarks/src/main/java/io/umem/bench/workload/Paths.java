package io.umem.bench.workload;

import org.openjdk.jmh.annotations.CompilerControl;

/** Reaches each round of another loop by the next of 1,024 call paths, so that a stack comes again only after long. */
final class Paths implements Loop {
    private static final int CALLS = 10;

    private final Loop inner;
    private int path;

    Paths(Loop inner) {
        this.inner = inner;
    }

    @Override
    public void round() {
        descend(path++, CALLS);
    }

    @Override
    public void close() {
        inner.close();
    }

    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    @SuppressWarnings("DuplicateBranches") // each is a call site of its own
    private void descend(int turns, int calls) {
        if (calls == 0) {
            inner.round();
        } else if ((turns & 1) == 0) {
            descend(turns >> 1, calls - 1);
        } else {
            descend(turns >> 1, calls - 1);
        }
    }
}
