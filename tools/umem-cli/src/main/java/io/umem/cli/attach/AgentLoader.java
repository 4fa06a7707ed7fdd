package io.umem.cli.attach;

import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import io.umem.cli.console.Failure;
import java.io.IOException;

/** Runs the agent in the target. It is apart from {@link Target}, which must load on a runtime without {@code jdk.attach}. */
final class AgentLoader {
    private AgentLoader() {}

    static void load(long pid, Mailbox mailbox) throws IOException {
        try {
            VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
            try {
                jvm.loadAgent(mailbox.agentJar(), mailbox.agentArgument());
            } finally {
                jvm.detach();
            }
        } catch (AgentLoadException | AgentInitializationException | AttachNotSupportedException e) {
            String why = String.valueOf(e.getMessage()).strip().replaceAll("\\s+", " ");
            throw new Failure("JVM " + pid + " did not take the agent: " + why);
        }
    }
}
