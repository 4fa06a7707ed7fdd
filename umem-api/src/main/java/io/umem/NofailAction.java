package io.umem;

import java.util.OptionalInt;

/** The answer of a {@link NofailCallback}. */
public final class NofailAction {
    /** Try the allocation again, and call the callback again if that fails. */
    public static final NofailAction RETRY = new NofailAction(OptionalInt.empty());

    private final OptionalInt exitStatus;

    private NofailAction(OptionalInt exitStatus) {
        this.exitStatus = exitStatus;
    }

    /** Exit the JVM with {@code status}. If several threads say so, one exits and the others block. */
    public static NofailAction exit(int status) {
        return new NofailAction(OptionalInt.of(status));
    }

    /** Returns the status to exit with, or nothing for {@link #RETRY}. */
    public OptionalInt exitStatus() {
        return exitStatus;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof NofailAction action && exitStatus.equals(action.exitStatus);
    }

    @Override
    public int hashCode() {
        return exitStatus.hashCode();
    }

    @Override
    public String toString() {
        return exitStatus.isPresent() ? "exit(" + exitStatus.getAsInt() + ")" : "RETRY";
    }
}
