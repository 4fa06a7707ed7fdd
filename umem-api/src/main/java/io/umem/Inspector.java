package io.umem;

import io.umem.internal.profile.Profile;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Looks inside an allocator. It works in every mode, and from any thread; {@code UMEM_DEBUG=audit} adds who did what.
 *
 * {@snippet :
 * Inspector.Mark mark = umem.inspector().mark();
 * codeUnderTest();
 * assertEquals(List.of(), umem.inspector().outstandingSince(mark));
 * }
 */
public interface Inspector {
    /**
     * Checks that the allocator's records agree with each other and, under {@code UMEM_DEBUG=guards}, that nothing has
     * written past the end of a block or into a free one. It returns the faults that it finds, and does not throw them.
     */
    List<UmemException> verify();

    /** Describes the block that contains {@code address}, or returns nothing if there is none. */
    Optional<BlockInfo> whatis(long address);

    /**
     * Returns the blocks that are allocated and not yet freed, grouped by cache and allocation stack, most bytes first.
     * It does not search for pointers, so a block that is still in use is listed like one that has leaked.
     */
    List<Site> outstanding();

    /** Returns the outstanding blocks as a profile. Under {@code UMEM_DEBUG=sample}, its figures are unbiased estimates. */
    default HeapProfile profile() {
        return Profile.of("", outstanding(), false);
    }

    /** Returns a mark at the present moment. */
    Mark mark();

    /**
     * Like {@link #outstanding()}, for the blocks allocated after {@code mark}. In a mode that keeps no record of each
     * block, it returns by how much each cache has grown.
     *
     * @throws IllegalArgumentException if the mark is another allocator's
     */
    List<Site> outstandingSince(Mark mark);

    /** Returns what a log holds, oldest first; it is empty unless {@code UMEM_LOGGING} turned it on. */
    List<LogEntry> log(Log log);

    /** Returns the latest errors, oldest first, whether they were thrown or only logged. */
    List<UmemException> recentErrors();

    /** A moment in an allocator's life. */
    interface Mark {}

    /** The in-memory logs. */
    enum Log {
        /** Allocations and frees. */
        TRANSACTION,
        /** The first bytes of freed blocks. */
        CONTENTS,
        /** Failed allocations. */
        FAIL,
        /** The making and destroying of slabs, which are runs of pages that are cut into blocks of one size. */
        SLAB
    }

    /** Whether a block is in use. */
    enum State {
        /** A caller holds it. */
        ALLOCATED,
        /** It is free, and may be handed out again. */
        FREE,
        /** It is free, and {@code UMEM_DEBUG=quarantine} is holding it back from reuse. */
        QUARANTINED
    }

    /** Who did something, and when. */
    interface Trace {
        /** Returns the {@link Thread#threadId()}. */
        long threadId();

        /** Returns the thread's name at the time. */
        String threadName();

        /** Returns the time. */
        Instant time();

        /** Returns the stack, from the allocator's caller outwards; it is empty if none was recorded. */
        List<StackTraceElement> stack();
    }

    /** One block. */
    interface BlockInfo {
        /** Returns where the block starts. */
        long address();

        /** Returns the size that was asked for if that was recorded, and otherwise the rounded size. */
        long size();

        /** Returns the name of its cache. */
        String cache();

        /** Returns whether it is in use. */
        State state();

        /** Returns its last allocation, if recorded. */
        Optional<Trace> allocatedBy();

        /** Returns its last free, if recorded. */
        Optional<Trace> freedBy();
    }

    /** Outstanding blocks with one cache and one allocation stack. */
    interface Site {
        /** Returns the name of the cache. */
        String cache();

        /** Returns the stack, from the allocator's caller outwards; it is empty if none was recorded. */
        List<StackTraceElement> stack();

        /** Returns the number of blocks. */
        long blocks();

        /** Returns their bytes. */
        long bytes();

        /** Returns whether the figures are scaled up from samples. */
        boolean estimated();
    }

    /** One entry in a log. */
    interface LogEntry {
        /** Returns {@code alloc}, {@code free}, {@code fail}, {@code slab_create} or {@code slab_destroy}. */
        String operation();

        /** Returns the address of the block or slab, or {@link Umem#NULL} for a failure. */
        long address();

        /** Returns its size. */
        long size();

        /** Returns the name of the cache. */
        String cache();

        /** Returns who did it. */
        Trace trace();

        /** Returns a copy of the block's first bytes in the contents log, and no bytes in the others. */
        byte[] contents();
    }
}
