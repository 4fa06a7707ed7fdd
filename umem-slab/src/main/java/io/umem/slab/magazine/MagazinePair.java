package io.umem.slab.magazine;

import java.lang.invoke.VarHandle;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The two magazines that one stripe has for one cache, and their lock. The caller holds that, unless a method says that
 * it takes it.
 */
public final class MagazinePair extends ShortLock {
    /** Both empty and full, so that either operation finds that it has to reload. It is never written. */
    private static final Magazine NONE = new Magazine(0);

    /** Stands for all virtual threads, which never borrow. While they are the user, any loan has been recalled. */
    private static final long ANYONE = -1;

    private static final int FIRST_PATIENCE = 16;
    private static final int MAX_PATIENCE = 1 << 16;

    private Magazine loaded = NONE;
    private Magazine previous = NONE;

    /** Single rounds handed out. */
    long allocations;

    private long allocationsAtReap;
    private boolean used;

    /** The thread that came last, and how many times running. */
    private long user;

    private int streak;

    /** The streak that earns a loan. It doubles with each recall, so that threads that take turns stop borrowing. */
    private int patience = FIRST_PATIENCE;

    private @Nullable Loan loan;
    private boolean loanRecalled;

    /** Keeps the next stripe's lock, which the collector may put right after, out of this one's cache lines. */
    @SuppressWarnings("unused")
    private @Nullable Object p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11, p12, p13, p14, p15;

    MagazinePair() {
        VarHandle.storeStoreFence(); // it is found with no lock
    }

    /** Tries the lock and returns a round from the loaded magazine; or 0, if there is any more to it than that. */
    public long popQuickly() {
        if (!tryLock()) {
            return 0;
        }
        Magazine magazine = loaded;
        long[] rounds = magazine.rounds;
        int top = magazine.count - 1;
        if (user != ANYONE || top < 0 || top >= rounds.length) {
            unlock();
            return 0;
        }
        long address = rounds[top];
        magazine.count = top;
        allocations++;
        unlock();
        return address;
    }

    /** Tries the lock and adds a round to the loaded magazine, unless there is any more to it than that. */
    public boolean pushQuickly(long address) {
        if (!tryLock()) {
            return false;
        }
        Magazine magazine = loaded;
        long[] rounds = magazine.rounds;
        int count = magazine.count;
        if (user != ANYONE || count < 0 || count >= rounds.length || (count > 0 && rounds[count - 1] == address)) {
            unlock();
            return false;
        }
        rounds[count] = address;
        magazine.count = count + 1;
        unlock();
        return true;
    }

    /** Returns whether anyone has allocated or missed here since the last call. */
    boolean wasUsed() {
        boolean was = used || allocations != allocationsAtReap;
        used = false;
        allocationsAtReap = allocations;
        return was;
    }

    /** Returns whether the current thread has earned a loan. With no lock, this is a hint. */
    boolean wouldLend() {
        Loan last = loan;
        return user == Thread.currentThread().threadId() && streak >= patience && (last == null || !last.isOut());
    }

    /** Records a loan that already says it is out. */
    boolean lend(Loan next) {
        if (next.equals(loan)) {
            loan = null; // its earlier loan is over
        }
        boolean earned = wouldLend();
        if (earned) {
            loan = next;
            loanRecalled = false;
        }
        return earned;
    }

    /** Returns a round, or 0. */
    long pop(Depot depot) {
        noteUse();
        if (loaded.count == 0 && !loadRounds(depot)) {
            return 0;
        }
        allocations++;
        Magazine magazine = loaded;
        return magazine.rounds[--magazine.count];
    }

    boolean push(long address, Depot depot) {
        noteUse();
        if (loaded.isFull() && !loadRoom(depot)) {
            return false;
        }
        Magazine magazine = loaded;
        magazine.rounds[magazine.count++] = address;
        return true;
    }

    int take(long[] out, int offset, int wanted, Depot depot) {
        noteUse();
        int taken = 0;
        while (taken < wanted && (loaded.count > 0 || loadRounds(depot))) {
            int n = Math.min(wanted - taken, loaded.count);
            loaded.count -= n;
            System.arraycopy(loaded.rounds, loaded.count, out, offset + taken, n);
            taken += n;
        }
        return taken;
    }

    int put(long[] blocks, int offset, int count, Depot depot) {
        noteUse();
        int put = 0;
        while (put < count && (!loaded.isFull() || loadRoom(depot))) {
            int n = Math.min(count - put, loaded.rounds.length - loaded.count);
            System.arraycopy(blocks, offset + put, loaded.rounds, loaded.count, n);
            loaded.count += n;
            put += n;
        }
        return put;
    }

    /** Returns whether the pair has had no magazine since it was made or unloaded. */
    boolean isUnloaded() {
        return loaded == NONE;
    }

    boolean isOnTop(long address) {
        Magazine magazine = loaded;
        return magazine.count > 0 && magazine.rounds[magazine.count - 1] == address;
    }

    int rounds() {
        return loaded.count + previous.count;
    }

    void unload(Depot depot) {
        depot.condemn(loaded);
        depot.condemn(previous);
        loaded = NONE;
        previous = NONE;
        patience = FIRST_PATIENCE;
    }

    void forEachRound(LongConsumer visitor) {
        loaded.forEach(visitor);
        previous.forEach(visitor);
    }

    private void noteUse() {
        used = true;
        Thread thread = Thread.currentThread();
        long threadId = thread.isVirtual() ? ANYONE : thread.threadId();
        if (threadId == user) {
            streak = Math.min(streak + 1, MAX_PATIENCE);
            return;
        }
        if (loan != null && !loanRecalled && loan.isOut()) {
            loanRecalled = true;
            loan.recall();
            patience = Math.min(2 * patience, MAX_PATIENCE);
        }
        user = threadId;
        streak = 0;
    }

    private boolean loadRounds(Depot depot) {
        return load(previous.count > 0 ? previous : depot.tradeEmpty(previous == NONE ? null : previous));
    }

    private boolean loadRoom(Depot depot) {
        return load(!previous.isFull() ? previous : depot.tradeFull(previous == NONE ? null : previous));
    }

    private boolean load(@Nullable Magazine magazine) {
        if (magazine == null) {
            return false;
        }
        previous = loaded;
        loaded = magazine;
        return true;
    }
}
