package io.umem.tests.release;

import static java.util.stream.Collectors.joining;

import java.lang.classfile.Attributes;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodSignature;
import java.lang.classfile.Signature;
import java.lang.classfile.Signature.TypeArg;
import java.lang.classfile.Signature.TypeParam;
import java.lang.classfile.attribute.SignatureAttribute;
import java.lang.constant.ClassDesc;
import java.util.List;
import java.util.stream.Stream;

/** Writes the types in a class file much as source code does. */
final class Signatures {
    private Signatures() {}

    static String name(String internalName) {
        return internalName.replace('/', '.').replaceFirst("^java\\.lang\\.(?=[A-Z])", "");
    }

    static String of(MethodModel method) {
        MethodSignature signature = method.findAttribute(Attributes.signature())
                .map(SignatureAttribute::asMethodSignature)
                .orElseGet(() -> MethodSignature.of(method.methodTypeSymbol()));
        return method.methodName().stringValue()
                + parameters(signature.typeParameters())
                + signature.arguments().stream().map(Signatures::of).collect(joining(", ", "(", "): "))
                + of(signature.result());
    }

    static String of(FieldModel field) {
        return field.fieldName().stringValue() + ": "
                + of(field.findAttribute(Attributes.signature())
                        .map(SignatureAttribute::asTypeSignature)
                        .orElseGet(() -> Signature.of(field.fieldTypeSymbol())));
    }

    static String of(Signature type) {
        return switch (type) {
            case Signature.BaseTypeSig base ->
                ClassDesc.ofDescriptor(base.signatureString()).displayName();
            case Signature.ArrayTypeSig array -> of(array.componentSignature()) + "[]";
            case Signature.TypeVarSig variable -> variable.identifier();
            case Signature.ClassTypeSig named ->
                named.outerType().map(outer -> of(outer) + "$").orElse("")
                        + name(named.className())
                        + angled(named.typeArgs().stream().map(Signatures::of));
        };
    }

    static String parameters(List<TypeParam> parameters) {
        return angled(parameters.stream()
                .map(parameter -> Stream.concat(parameter.classBound().stream(), parameter.interfaceBounds().stream())
                        .map(Signatures::of)
                        .collect(joining(" & ", parameter.identifier() + " extends ", ""))));
    }

    private static String of(TypeArg argument) {
        if (!(argument instanceof TypeArg.Bounded bounded)) {
            return "?";
        }
        return switch (bounded.wildcardIndicator()) {
            case NONE -> of(bounded.boundType());
            case EXTENDS -> "? extends " + of(bounded.boundType());
            case SUPER -> "? super " + of(bounded.boundType());
        };
    }

    private static String angled(Stream<String> parts) {
        String list = parts.collect(joining(", "));
        return list.isEmpty() ? "" : "<" + list + ">";
    }
}
