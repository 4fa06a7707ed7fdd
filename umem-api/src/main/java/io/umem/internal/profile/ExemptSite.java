package io.umem.internal.profile;

import io.umem.Inspector;
import java.util.List;

/** The blocks of a {@code noDebug} cache. No record or sample stands for them, even if another cache has its name. */
public record ExemptSite(String cache, long blocks, long bytes) implements Inspector.Site {
    @Override
    public List<StackTraceElement> stack() {
        return List.of();
    }

    @Override
    public boolean estimated() {
        return false;
    }
}
