package io.umem.slab.debug;

import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.engine.Snapshots;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one block, from its allocation until its memory is put to another use. The thread that has made it
 * busy may write its fields, and publishes them by setting the stage.
 */
final class BlockRecord {
    /** The package's essay tells what these mean. */
    enum Stage {
        BUSY,
        LIVE,
        QUARANTINED,
        FREE,
        GONE
    }

    final Family family;
    final String cache;
    final long address;

    /** The start of the span, boxed once so that the record can leave its map under a full Java heap. */
    final Long base;

    final @Nullable Actor allocatedBy;

    volatile Stage stage = Stage.BUSY;

    /** Changed under the records' lock, as is the next. */
    Layout layout;

    /** The records' clock when the block was last made busy, and when it was allocated. */
    long touched;

    long born;

    @Nullable
    Actor freedBy;

    boolean fenceIsUp;

    /** The bytes after the block that hold the redzone pattern. */
    private long redzone;

    /** The bytes at the start of a freed block that must not change. */
    private long sealed;

    private int checksum;

    /** The size of the block that a slab gave for the span, or 0. */
    private final long slot;

    BlockRecord(Family family, Layout layout, long base, Home home, @Nullable Actor allocatedBy) {
        this.family = family;
        this.layout = layout;
        this.base = base;
        cache = home.cache();
        slot = home.inSlab() ? home.bytes() : 0;
        this.allocatedBy = allocatedBy;
        address = base + layout.offset();
    }

    long size() {
        return layout.size();
    }

    /** Returns where the memory ends that no other block can have. */
    long end() {
        return base + Math.max(layout.span(), slot);
    }

    long fence() {
        return base + layout.span() - layout.fence();
    }

    void writeRedzone() {
        redzone = 0;
        Pattern.REDZONE.fill(address + size(), 0, layout.redzone(fenceIsUp));
        redzone = layout.redzone(fenceIsUp);
    }

    /** Makes it possible to tell later whether the first {@code bytes} have been written to. */
    void seal(long bytes) {
        if (family.keepsContents()) {
            checksum = Pattern.checksum(address, bytes);
        } else {
            Pattern.FREED.fill(address, 0, bytes);
        }
        sealed = bytes;
    }

    /** Returns the damage to the redzone, if there is any. */
    @Nullable
    UmemException overrun() {
        long offset = Pattern.REDZONE.firstDamage(address + size(), redzone);
        return offset == Pattern.INTACT
                ? null
                : error(Kind.REDZONE, address, "was overrun at offset " + (size() + offset));
    }

    /** Returns the damage to a freed block, if there is any. */
    @Nullable
    UmemException damageSinceFree() {
        if (family.keepsContents()) {
            return sealed == 0 || checksum == Pattern.checksum(address, sealed)
                    ? overrun()
                    : error(Kind.MODIFIED_AFTER_FREE, address, "was written to after its free; guards tells where");
        }
        long offset = Pattern.FREED.firstDamage(address, sealed);
        return offset == Pattern.INTACT
                ? overrun()
                : error(Kind.MODIFIED_AFTER_FREE, address, "was written to at offset " + offset + " after its free");
    }

    /**
     * Makes an error that says what {@code happened} to this block, and who had a hand in it. The last line heads the
     * error's own stack, which would otherwise run on from the one before it.
     */
    UmemException error(Kind kind, long at, String happened) {
        Actor freer = freedBy;
        boolean stale = stage == Stage.LIVE || stage == Stage.BUSY;
        return new UmemException(
                kind,
                at,
                "a block of " + size() + " bytes from cache " + cache + " " + happened
                        + (allocatedBy == null ? "" : "\n  allocated by " + allocatedBy)
                        + (freer == null ? "" : (stale ? "\n  before that, freed by " : "\n  freed by ") + freer)
                        + (allocatedBy == null ? "" : "\n  found by " + Actor.now(Stacks.NONE)));
    }

    Inspector.BlockInfo info() {
        Inspector.State seen = switch (stage) {
            case BUSY, LIVE -> Inspector.State.ALLOCATED;
            case QUARANTINED -> Inspector.State.QUARANTINED;
            case FREE, GONE -> Inspector.State.FREE;
        };
        return new Snapshots.BlockRow(
                address, size(), cache, seen, Optional.ofNullable(allocatedBy), Optional.ofNullable(freedBy));
    }
}
