package io.umem.cli.attach;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** A directory that only the target's user can enter, with the agent's jar, a request and room for the response. */
final class Mailbox implements AutoCloseable {
    private static final String JAR = "umem-agent.jar";
    private static final List<String> FILES = List.of(JAR, Agent.REQUEST, Agent.RESPONSE);

    private final Path process;
    private final Path directory;
    private final Path seenByTarget;

    Mailbox(long pid) throws IOException {
        process = Path.of("/proc", Long.toString(pid));
        Path targetsTmp = process.resolve("root/tmp"); // not ours, if the target is in a container
        if (Files.isWritable(targetsTmp)) {
            directory = Files.createTempDirectory(targetsTmp, "umem-");
            seenByTarget = Path.of("/tmp").resolve(directory.getFileName());
        } else {
            directory = Files.createTempDirectory("umem-");
            seenByTarget = directory.toAbsolutePath();
        }
    }

    String agentJar() {
        return seenByTarget.resolve(JAR).toString();
    }

    String agentArgument() {
        return seenByTarget.toString();
    }

    void post(List<String> request) throws IOException {
        writeJar();
        Files.write(directory.resolve(Agent.REQUEST), request);
        Files.createFile(directory.resolve(Agent.RESPONSE));
        UserPrincipal owner = Files.getOwner(Files.exists(process) ? process : directory);
        if (!owner.equals(Files.getOwner(directory))) { // we are root
            for (String file : FILES) {
                Files.setOwner(directory.resolve(file), owner);
            }
            Files.setOwner(directory, owner); // last, so that nobody can swap a file for a link meanwhile
        }
    }

    List<String> response() throws IOException {
        try (InputStream in = Files.newInputStream(directory.resolve(Agent.RESPONSE), NOFOLLOW_LINKS)) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }

    @Override
    public void close() throws IOException {
        for (String file : FILES) {
            Files.deleteIfExists(directory.resolve(file));
        }
        Files.deleteIfExists(directory);
    }

    private void writeJar() throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().putValue("Agent-Class", Agent.class.getName());
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(directory.resolve(JAR)), manifest)) {
            for (Class<?> type : Agent.class.getNestMembers()) {
                String name = type.getName().replace('.', '/') + ".class";
                jar.putNextEntry(new JarEntry(name));
                try (InputStream bytes = Objects.requireNonNull(type.getResourceAsStream("/" + name))) {
                    bytes.transferTo(jar);
                }
            }
        }
    }
}
