package io.umem.tests.release;

import static java.lang.reflect.AccessFlag.ABSTRACT;
import static java.lang.reflect.AccessFlag.ANNOTATION;
import static java.lang.reflect.AccessFlag.FINAL;
import static java.lang.reflect.AccessFlag.INTERFACE;
import static java.lang.reflect.AccessFlag.PROTECTED;
import static java.lang.reflect.AccessFlag.PUBLIC;
import static java.lang.reflect.AccessFlag.STATIC;
import static java.lang.reflect.AccessFlag.SYNTHETIC;
import static java.lang.reflect.AccessFlag.VARARGS;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.AccessFlags;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassSignature;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.attribute.InnerClassInfo;
import java.lang.classfile.attribute.SignatureAttribute;
import java.lang.classfile.constantpool.ClassEntry;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The facts of exported types. It reads class files, so it needs none of the libraries that they use. */
final class JavaApi {
    /** The interfaces that, as the Javadoc of {@code io.umem} says, are implemented by umem alone and may gain methods. */
    private static final Pattern OURS_ALONE = Pattern.compile("io/umem/(Umem|Umem\\$Builder|Block|ObjectCache"
            + "|ObjectCache\\$Builder|Inspector(\\$(Mark|Trace|BlockInfo|Site|LogEntry))?|UmemStats(\\$\\w+)?)");

    private final Path classes;
    private final Facts facts;
    private final Map<String, Optional<ClassModel>> models = new HashMap<>();

    JavaApi(Path classes, Facts facts) {
        this.classes = classes;
        this.facts = facts;
    }

    void addPackage(String name) throws IOException {
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(classes.resolve(name.replace('.', '/')), "*.class")) {
            for (Path file : files) {
                ClassModel type = ClassFile.of().parse(file);
                if (isVisible(type)) {
                    addType(type);
                }
            }
        }
    }

    private void addType(ClassModel type) {
        String subject = Signatures.name(nameOf(type));
        boolean open = isOpenToSubtypes(type);
        facts.add(subject);
        addShape(subject, type, open);
        for (String supertype : ancestry(nameOf(type)).stream().skip(1).toList()) {
            if (!supertype.equals("java/lang/Object")
                    && find(supertype).map(this::isVisible).orElse(true)) {
                facts.add(subject, "is a " + Signatures.name(supertype));
            }
        }

        // Inherited members count, so that one may move up. Those that the JDK declares come with "is a".
        List<ClassModel> owners = ancestry(nameOf(type)).stream()
                .flatMap(name -> find(name).stream())
                .toList();
        List<MethodModel> methods = owners.stream()
                .flatMap(owner -> owner.methods().stream().filter(method -> isMemberOf(type, owner, method)))
                .toList();
        Set<String> jdks = new HashSet<>();
        methods.stream().filter(this::isTheJdks).forEach(method -> jdks.add(describe(method)));
        Set<String> seen = new HashSet<>();
        for (MethodModel method : methods) {
            if (seen.add(method.methodName().stringValue() + method.methodType().stringValue())
                    && isReachable(method.flags(), open)) {
                addMethod(subject, type, method, open, !jdks.contains(describe(method)));
            }
        }
        owners.stream()
                .filter(owner -> isOurs(nameOf(owner)))
                .flatMap(owner -> owner.fields().stream())
                .filter(field -> isReachable(field.flags(), open))
                .forEach(field -> addField(subject, field));
    }

    private void addShape(String subject, ClassModel type, boolean open) {
        boolean inner = nesting(type).filter(info -> !info.has(STATIC)).isPresent();
        facts.add(
                subject, type.flags().has(INTERFACE) ? "is an interface" : inner ? "is an inner class" : "is a class");
        if (!type.flags().has(ABSTRACT)) {
            facts.add(subject, "is concrete");
        }
        if (open) {
            facts.add(subject, "can be extended");
        }
        type.findAttribute(Attributes.signature())
                .map(SignatureAttribute::asClassSignature)
                .ifPresent(signature -> addGenerics(subject, signature));
        type.findAttribute(Attributes.record())
                .ifPresent(record -> facts.add(
                        subject,
                        record.components().stream()
                                .map(component -> component.name().stringValue())
                                .collect(joining(", ", "has the components (", ")"))));
    }

    private void addGenerics(String subject, ClassSignature signature) {
        if (!signature.typeParameters().isEmpty()) {
            facts.add(subject, "takes " + Signatures.parameters(signature.typeParameters()));
        }
        Stream.concat(Stream.of(signature.superclassSignature()), signature.superinterfaceSignatures().stream())
                .filter(supertype -> !supertype.typeArgs().isEmpty())
                .forEach(supertype -> facts.add(subject, "is a " + Signatures.of(supertype)));
    }

    private void addMethod(String subject, ClassModel type, MethodModel method, boolean open, boolean isListed) {
        AccessFlags flags = method.flags();
        if (isListed) {
            facts.add(subject, "has " + describe(method));
            if (flags.has(VARARGS)) {
                facts.add(subject, "takes varargs in " + Signatures.of(method));
            }
            if (open
                    && !type.flags().has(INTERFACE)
                    && !flags.has(FINAL)
                    && !flags.has(STATIC)
                    && !isConstructor(method)) {
                facts.add(subject, "lets subclasses override " + Signatures.of(method));
            }
        }
        if ((open || type.flags().has(ANNOTATION))
                && flags.has(ABSTRACT)
                && method.findAttribute(Attributes.annotationDefault()).isEmpty()) {
            facts.demand(subject, "an implementation of " + Signatures.of(method));
        }
    }

    private void addField(String subject, FieldModel field) {
        facts.add(
                subject,
                "has " + modifiers(field.flags()) + Signatures.of(field)
                        + field.findAttribute(Attributes.constantValue())
                                .map(value -> " = " + value.constant().constantValue())
                                .orElse(""));
        if (!field.flags().has(FINAL)) {
            facts.add(subject, "lets " + field.fieldName().stringValue() + " be set");
        }
    }

    /** A checked exception is part of the line, since source code stops compiling if one comes or goes. */
    private String describe(MethodModel method) {
        return modifiers(method.flags())
                + Signatures.of(method)
                + method.findAttribute(Attributes.exceptions()).stream()
                        .flatMap(attribute -> attribute.exceptions().stream())
                        .map(ClassEntry::asInternalName)
                        .filter(this::isChecked)
                        .map(exception -> " throws " + Signatures.name(exception))
                        .sorted()
                        .collect(joining());
    }

    private static String modifiers(AccessFlags flags) {
        return (flags.has(PROTECTED) ? "protected " : "") + (flags.has(STATIC) ? "static " : "");
    }

    private boolean isChecked(String exception) {
        Set<String> ancestry = ancestry(exception);
        return !ancestry.contains("java/lang/RuntimeException") && !ancestry.contains("java/lang/Error");
    }

    private static boolean isMemberOf(ClassModel type, ClassModel owner, MethodModel method) {
        boolean heritable = !isConstructor(method)
                && !(owner.flags().has(INTERFACE) && method.flags().has(STATIC));
        return !method.flags().has(SYNTHETIC) && (heritable || nameOf(owner).equals(nameOf(type)));
    }

    private static boolean isConstructor(MethodModel method) {
        return method.methodName().equalsString("<init>");
    }

    private static boolean isReachable(AccessFlags flags, boolean open) {
        return flags.has(PUBLIC) || (open && flags.has(PROTECTED));
    }

    private static boolean isOpenToSubtypes(ClassModel type) {
        if (type.flags().has(FINAL)
                || type.findAttribute(Attributes.permittedSubclasses()).isPresent()) {
            return false;
        }
        return type.flags().has(INTERFACE)
                ? !OURS_ALONE.matcher(nameOf(type)).matches() && !type.flags().has(ANNOTATION)
                : type.methods().stream()
                        .anyMatch(method -> isConstructor(method) && isReachable(method.flags(), true));
    }

    private boolean isVisible(ClassModel type) {
        return type.flags().has(PUBLIC)
                && nesting(type)
                        .flatMap(InnerClassInfo::outerClass)
                        .flatMap(outer -> find(outer.asInternalName()))
                        .map(this::isVisible)
                        .orElse(true);
    }

    private static Optional<InnerClassInfo> nesting(ClassModel type) {
        return type.findAttribute(Attributes.innerClasses()).stream()
                .flatMap(attribute -> attribute.classes().stream())
                .filter(info -> info.innerClass().asInternalName().equals(nameOf(type)))
                .findFirst();
    }

    /** Returns the type, then its superclasses, then its interfaces: the order in which a method is looked for. */
    private Set<String> ancestry(String name) {
        Set<String> names = new LinkedHashSet<>(List.of(name));
        find(name)
                .ifPresent(type -> Stream.concat(type.superclass().stream(), type.interfaces().stream())
                        .forEach(supertype -> names.addAll(ancestry(supertype.asInternalName()))));
        return names;
    }

    private boolean isTheJdks(MethodModel method) {
        return !isOurs(nameOf(method.parent().orElseThrow()));
    }

    private static boolean isOurs(String name) {
        return name.startsWith("io/umem/");
    }

    private static String nameOf(ClassModel type) {
        return type.thisClass().asInternalName();
    }

    /** Finds our types and the JDK's, and no other library's, so that the facts do not depend on the class path. */
    private Optional<ClassModel> find(String name) {
        return models.computeIfAbsent(name, _ -> {
            Path file = classes.resolve(name + ".class");
            ClassLoader loader = isOurs(name) ? JavaApi.class.getClassLoader() : ClassLoader.getPlatformClassLoader();
            try (InputStream in =
                    Files.exists(file) ? Files.newInputStream(file) : loader.getResourceAsStream(name + ".class")) {
                return in == null
                        ? Optional.empty()
                        : Optional.of(ClassFile.of().parse(in.readAllBytes()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
