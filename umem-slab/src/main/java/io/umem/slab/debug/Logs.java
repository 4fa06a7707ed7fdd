package io.umem.slab.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.Inspector;
import io.umem.Umem;
import io.umem.internal.Headroom;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four logs. When the Java heap is full an entry is dropped, so that the operation can go on. */
final class Logs {
    private static final byte[] NO_CONTENTS = {};

    private final Stacks stacks;
    private final Ring transactions;
    private final Ring contents;
    private final Ring failures;
    private final Ring slabs;
    private final long contentsBytes;

    Logs(Settings settings) {
        stacks = new Stacks(settings.debug().auditFrames());
        transactions = new Ring(settings.sizeOf(Inspector.Log.TRANSACTION));
        contents = new Ring(settings.sizeOf(Inspector.Log.CONTENTS));
        failures = new Ring(settings.sizeOf(Inspector.Log.FAIL));
        slabs = new Ring(settings.sizeOf(Inspector.Log.SLAB));
        contentsBytes = Math.min(settings.debug().contentsBytes(), contents.maxContents());
    }

    /** Returns who is calling, or null if the Java heap is too full to say. */
    @Nullable
    Actor caller() {
        try {
            return Actor.now(stacks);
        } catch (OutOfMemoryError e) {
            return null;
        }
    }

    void allocated(BlockRecord block, @Nullable Actor by) {
        add(transactions, "alloc", block.address, block.size(), block.cache, by, 0);
    }

    /** The block still has the caller's contents. */
    void freed(BlockRecord block, @Nullable Actor by) {
        add(transactions, "free", block.address, block.size(), block.cache, by, 0);
        add(contents, "free", block.address, block.size(), block.cache, by, Math.min(block.size(), contentsBytes));
    }

    void failed(String cache, long size) {
        Headroom.ensure();
        add(failures, "fail", Umem.NULL, size, cache, null, 0);
    }

    void slab(boolean created, String cache, long address, long size) {
        add(slabs, created ? "slab_create" : "slab_destroy", address, size, cache, null, 0);
    }

    List<Inspector.LogEntry> read(Inspector.Log log) {
        return switch (log) {
            case TRANSACTION -> transactions.entries();
            case CONTENTS -> contents.entries();
            case FAIL -> failures.entries();
            case SLAB -> slabs.entries();
        };
    }

    private void add(
            Ring ring, String operation, long address, long size, String cache, @Nullable Actor by, long kept) {
        if (!ring.isOn()) {
            return;
        }
        try {
            byte[] bytes =
                    kept == 0 ? NO_CONTENTS : NativeMemory.view(address, kept).toArray(JAVA_BYTE);
            ring.add(new Ring.LoggedStep(operation, address, size, cache, by != null ? by : Actor.now(stacks), bytes));
        } catch (OutOfMemoryError e) {
            // dropped
        }
    }
}
