package io.umem.internal;

import io.umem.Umem;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;

/** What stands behind the static methods of the API. */
public final class Bootstrap {
    private Bootstrap() {}

    public static Umem global() {
        throw new UnsupportedOperationException("start-up is not written yet");
    }

    public static Umem.Builder builder() {
        throw new UnsupportedOperationException("start-up is not written yet");
    }

    public static Backend region(MemorySegment region) {
        throw new UnsupportedOperationException("start-up is not written yet");
    }
}
