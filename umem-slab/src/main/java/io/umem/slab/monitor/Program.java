package io.umem.slab.monitor;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** Which process a report is about. What is not known is empty text. Its arguments are left out, as they may be secrets. */
public record Program(long pid, String mainClass, String host) {
    public static Program current() {
        return new Program(ProcessHandle.current().pid(), findMainClass(), findHost());
    }

    private static String findMainClass() {
        String command = System.getProperty("jdk.launcher.sourcefile");
        if (command != null) {
            return command;
        }
        command = System.getProperty("sun.java.command", "") + " ";
        String jar = System.getProperty("java.class.path", "");
        return jar.endsWith(".jar") && command.startsWith(jar + " ")
                ? mainClassOf(jar)
                : command.substring(0, command.indexOf(' '));
    }

    private static String mainClassOf(String jar) {
        try (JarFile file = new JarFile(jar)) {
            Manifest manifest = file.getManifest();
            return manifest == null
                    ? jar
                    : Objects.requireNonNullElse(manifest.getMainAttributes().getValue("Main-Class"), jar);
        } catch (IOException _) {
            return jar;
        }
    }

    /** Asks no name server, which could keep an exit waiting. */
    private static String findHost() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
        } catch (IOException _) {
            return System.getenv().getOrDefault("HOSTNAME", System.getenv().getOrDefault("COMPUTERNAME", ""));
        }
    }
}
