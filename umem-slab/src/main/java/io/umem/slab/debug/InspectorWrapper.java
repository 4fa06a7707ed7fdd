package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.Inspector;
import io.umem.UmemException;
import java.util.List;

/** An inspector that knows more of some blocks than the one beneath it, and has a clock to date them by. */
abstract class InspectorWrapper implements Inspector {
    final Inspector inner;

    private record DatedMark(Mark inner, long time) implements Mark {}

    InspectorWrapper(Inspector inner) {
        this.inner = inner;
    }

    /** Returns a time that is earlier than every later allocation's, and not below 0. */
    abstract long now();

    /** Returns the sites of the blocks allocated after {@code time}, given the inner inspector's answer. */
    abstract List<Site> refine(List<Site> coarse, long time);

    @Override
    public final List<Site> outstanding() {
        return refine(inner.outstanding(), 0);
    }

    @Override
    public final Mark mark() {
        return new DatedMark(inner.mark(), now());
    }

    /** The engine's inspector refuses the inner mark of another allocator. */
    @Override
    public final List<Site> outstandingSince(Mark mark) {
        if (requireNonNull(mark, "mark") instanceof DatedMark dated) {
            return refine(inner.outstandingSince(dated.inner()), dated.time());
        }
        throw new IllegalArgumentException("the mark is another allocator's");
    }

    @Override
    public final List<UmemException> recentErrors() {
        return inner.recentErrors();
    }
}
