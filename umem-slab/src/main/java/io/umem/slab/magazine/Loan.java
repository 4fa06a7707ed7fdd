package io.umem.slab.magazine;

/** A magazine that a stripe's only user works with no lock. A stripe has at most one out for each cache. */
public interface Loan {
    /** Returns whether the borrower still has it. */
    boolean isOut();

    /** Asks for it back. The borrower returns it on its next operation; if there is none, a reap takes it. */
    void recall();
}
