package io.umem.slab.debug;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.debug.BlockRecord.Stage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Every block's record, by address; no two overlap. Whatever ends a block's redzone or free pattern passes through here
 * first, so both can be read under this lock while other threads allocate.
 */
final class Records {
    private static final int GONE_KEPT = 4096;
    private static final int FINDINGS_KEPT = 64;

    @GuardedBy("this")
    private final RecordIndex index = new RecordIndex();

    @GuardedBy("this")
    private final @Nullable BlockRecord[] gone = new BlockRecord[GONE_KEPT];

    @GuardedBy("this")
    private int nextGone;

    @GuardedBy("this")
    private final List<UmemException> findings = new ArrayList<>();

    private volatile boolean hasFindings;

    @GuardedBy("this")
    private long clock;

    /** Blocks freed up to this time may have lost their patterns unseen, while the Java heap was full, or have been told of. */
    @GuardedBy("this")
    private long unseenUntil;

    synchronized long now() {
        return clock;
    }

    /** Returns the record whose memory holds {@code address}. */
    synchronized @Nullable BlockRecord containing(long address) {
        return index.containing(address);
    }

    /** Adds the record of a span that has come from the engine, and that nothing has been written to yet. */
    synchronized void add(BlockRecord block) {
        BlockRecord before = index.replace(block);
        if (before != null) {
            supersede(before);
        } else {
            before = displace(block.base, block.end());
            index.add(block);
        }
        if (before != null && before.address == block.address) {
            block.freedBy = before.freedBy;
        }
        block.born = ++clock;
    }

    /** Makes a block busy, and returns false if it was not live. */
    synchronized boolean take(BlockRecord block) {
        if (block.stage != Stage.LIVE) {
            return false;
        }
        block.stage = Stage.BUSY;
        block.touched = ++clock;
        return true;
    }

    /** Changes the extent of a busy block: before the engine shrinks it, or after the engine has grown it. */
    synchronized void reshape(BlockRecord block, Layout layout) {
        long end = block.end();
        if (block.base + layout.span() > end) {
            try {
                var _ = displace(end, block.base + layout.span());
            } catch (OutOfMemoryError e) {
                unseenUntil = clock;
            }
        }
        block.layout = layout;
    }

    /** Checks for the last time the free blocks in a range that is about to lose its contents. It never throws. */
    synchronized void expire(long from, long to) {
        try {
            for (BlockRecord block = index.last(from, to); block != null; block = index.last(from, block.base)) {
                if (block.stage == Stage.FREE) {
                    expire(block);
                }
            }
        } catch (OutOfMemoryError e) {
            unseenUntil = clock;
        }
    }

    /** Checks a freed block for the last time, and keeps its record for a while. It never throws. */
    synchronized void expire(BlockRecord block) {
        check(block);
        block.stage = Stage.GONE;
        BlockRecord oldest = gone[nextGone];
        if (oldest != null) {
            index.remove(oldest);
        }
        gone[nextGone] = block;
        nextGone = (nextGone + 1) % GONE_KEPT;
    }

    /** Forgets a block that was never handed out. */
    synchronized void remove(BlockRecord block) {
        index.remove(block);
    }

    /** Returns the damage that has been found and not yet reported, and forgets it. */
    List<UmemException> takeFindings() {
        if (!hasFindings) {
            return List.of();
        }
        synchronized (this) {
            List<UmemException> taken = List.copyOf(findings);
            findings.clear();
            hasFindings = false;
            return taken;
        }
    }

    /** Returns all the damage that there is, and changes nothing. */
    synchronized List<UmemException> verify() {
        List<UmemException> faults = new ArrayList<>(findings);
        for (BlockRecord block : index.all().toList()) {
            UmemException damage = switch (block.stage) {
                case LIVE -> block.overrun();
                case QUARANTINED, FREE -> damageSinceFree(block);
                case BUSY, GONE -> null;
            };
            if (damage != null) {
                faults.add(damage);
            }
        }
        return faults;
    }

    /** Like {@link #verify}, but what has been done to the blocks that are free by now will not be found again. */
    synchronized List<UmemException> takeDamage() {
        List<UmemException> damage = verify();
        findings.clear();
        hasFindings = false;
        unseenUntil = clock;
        return damage;
    }

    synchronized List<BlockRecord> liveSince(long time) {
        return index.all()
                .filter(block -> block.stage == Stage.LIVE && block.born > time)
                .toList();
    }

    /** Checks and drops the records in a range, and returns the lowest of them. */
    @GuardedBy("this")
    private @Nullable BlockRecord displace(long from, long to) {
        BlockRecord lowest = null;
        for (BlockRecord block = index.last(from, to); block != null; block = index.last(from, block.base)) {
            supersede(block);
            index.remove(block);
            lowest = block;
        }
        return lowest;
    }

    @GuardedBy("this")
    private void supersede(BlockRecord block) {
        if (block.stage == Stage.FREE) {
            check(block);
        } else if (block.stage != Stage.GONE) {
            note(block.error(Kind.INCONSISTENT, block.address, "was handed out while it was in use"));
        }
        block.stage = Stage.GONE;
    }

    @GuardedBy("this")
    private void check(BlockRecord freed) {
        try {
            UmemException damage = damageSinceFree(freed);
            if (damage != null) {
                note(damage);
            }
        } catch (OutOfMemoryError e) {
            // The block must go on its way, checked or not.
        }
    }

    @GuardedBy("this")
    private @Nullable UmemException damageSinceFree(BlockRecord freed) {
        return freed.touched > unseenUntil ? freed.damageSinceFree() : null;
    }

    @GuardedBy("this")
    private void note(UmemException finding) {
        if (findings.size() < FINDINGS_KEPT) {
            findings.add(finding);
            hasFindings = true;
        }
    }
}
