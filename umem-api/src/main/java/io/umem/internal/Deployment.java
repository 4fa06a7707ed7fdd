package io.umem.internal;

import java.lang.foreign.MemorySegment;

/** Tells a user what is wrong with the way that umem was packaged or launched, in the terms of that way. */
public final class Deployment {
    private Deployment() {}

    /**
     * Fails if the JVM denies us native access. Call it before any class that makes a restricted call as it is
     * initialized, since such a class can never be used again and hides the reason.
     */
    @SuppressWarnings("restricted")
    static void requireNativeAccess() {
        Module module = Deployment.class.getModule();
        try {
            if (!module.isNativeAccessEnabled()) {
                // Only a restricted call shows whether the JVM refuses or merely warns.
                var _ = MemorySegment.NULL.reinterpret(0);
            }
        } catch (IllegalCallerException _) {
            throw new IllegalStateException("umem needs native access: start the JVM with --enable-native-access="
                    + (module.isNamed() ? module.getName() : "ALL-UNNAMED"));
        }
    }

    /** Says how to add a missing service. jlink leaves services out of an image, although their jars are at hand. */
    public static String howToAdd(String artifact, String module) {
        return isInRuntimeImage()
                ? "link the image with --add-modules " + module + ", or have your module require io.umem.all"
                : "add the dependency io.umem:" + artifact + ", and in a fat jar merge the files in META-INF/services";
    }

    private static boolean isInRuntimeImage() {
        Module module = Deployment.class.getModule();
        return module.getLayer() != null
                && module.getLayer()
                        .configuration()
                        .findModule(module.getName())
                        .flatMap(resolved -> resolved.reference().location())
                        .filter(location -> "jrt".equals(location.getScheme()))
                        .isPresent();
    }
}
