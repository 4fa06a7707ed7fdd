package io.umem.slab.monitor;

import java.lang.management.ManagementFactory;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;

/** Looks for the platform MBean server without making it, which would start {@code java.util.logging}. */
final class PlatformServer {
    private PlatformServer() {}

    /** A program may have servers of its own. The platform's is the one that holds the JVM's beans. */
    static boolean exists() {
        try {
            for (MBeanServer server : MBeanServerFactory.findMBeanServer(null)) {
                if (server.isRegistered(new ObjectName(ManagementFactory.RUNTIME_MXBEAN_NAME))) {
                    return true;
                }
            }
            return false;
        } catch (OutOfMemoryError _) {
            return false; // the Java heap may have room at the next look
        } catch (MalformedObjectNameException e) {
            throw new AssertionError(e);
        }
    }
}
