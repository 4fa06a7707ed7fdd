package io.umem.tests.release;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Requires;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.w3c.dom.Document;
import org.w3c.dom.Node;

/** A Maven module, and what it offers under its name: a Java module and the types that it exports. */
record Artifact(Path directory, String group, String name, boolean isPublished) {
    /** Returns the modules of the project at {@code root}, in the order of the build. */
    static List<Artifact> allOf(Path root) throws Exception {
        List<Artifact> artifacts = new ArrayList<>();
        for (String module : texts(pom(root), "/project/modules/module")) {
            Document pom = pom(root.resolve(module));
            artifacts.add(new Artifact(
                    root.resolve(module),
                    texts(pom, "/project/groupId | /project[not(groupId)]/parent/groupId")
                            .getFirst(),
                    texts(pom, "/project/artifactId").getFirst(),
                    !texts(pom, "/project/properties/umem.unpublished").contains("true")));
        }
        return artifacts;
    }

    Path classes() {
        return directory.resolve("target/classes");
    }

    /** Returns false if a build of some modules only has left this one out. */
    boolean isBuilt() {
        return Files.exists(classes()) || !Files.exists(directory.resolve("src/main/java"));
    }

    Facts facts() throws IOException {
        Facts facts = new Facts();
        facts.add("artifact " + group + ":" + name);
        Path descriptor = classes().resolve("module-info.class");
        if (Files.exists(descriptor)) {
            describe(ModuleDescriptor.read(ByteBuffer.wrap(Files.readAllBytes(descriptor))), facts);
        }
        return facts;
    }

    private void describe(ModuleDescriptor module, Facts facts) throws IOException {
        String subject = "module " + module.name();
        facts.add(subject);
        for (ModuleDescriptor.Exports exports : module.exports()) {
            if (!exports.isQualified()) {
                facts.add(subject, "exports " + exports.source());
                new JavaApi(classes(), facts).addPackage(exports.source());
            }
        }
        module.requires().stream()
                .filter(requires -> requires.modifiers().contains(Requires.Modifier.TRANSITIVE))
                .forEach(requires -> facts.add(subject, "requires transitive " + requires.name()));
        module.uses().stream().filter(Artifact::isOurSpi).forEach(service -> facts.add(subject, "uses " + service));
        module.provides().stream()
                .map(ModuleDescriptor.Provides::service)
                .filter(service -> !service.contains(".internal."))
                .forEach(service -> facts.add(subject, "provides " + service));
    }

    private static boolean isOurSpi(String service) {
        return service.startsWith("io.umem.") && !service.contains(".internal.");
    }

    private static Document pom(Path directory) throws Exception {
        return DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(directory.resolve("pom.xml").toFile());
    }

    private static List<String> texts(Document pom, String path) throws Exception {
        List<String> texts = new ArrayList<>();
        for (Node node : XPathFactory.newDefaultInstance().newXPath().evaluateExpression(path, pom, XPathNodes.class)) {
            texts.add(node.getTextContent().strip());
        }
        return texts;
    }
}
