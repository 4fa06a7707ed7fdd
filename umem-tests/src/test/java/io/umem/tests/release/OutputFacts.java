package io.umem.tests.release;

import static java.util.stream.Collectors.joining;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.util.stream.Stream;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.MBeanOperationInfo;
import javax.management.MBeanParameterInfo;
import jdk.jfr.EventType;
import jdk.jfr.ValueDescriptor;

/** The facts of what other programs read: JSON, a management bean and Flight Recorder's events. */
final class OutputFacts {
    private OutputFacts() {}

    /** Adds the path and the type of every value. A list that is empty in this text tells nothing of its elements. */
    static void addJson(String source, String json, Facts facts) {
        addValue(source + " $", JsonParser.parseString(json), facts);
    }

    private static void addValue(String path, JsonElement value, Facts facts) {
        switch (value) {
            case JsonObject object ->
                object.asMap().forEach((name, field) -> {
                    facts.add(path + "." + name);
                    addValue(path + "." + name, field, facts);
                });
            case JsonArray array -> {
                facts.add(path, "is a list");
                array.forEach(element -> addValue(path + "[]", element, facts));
            }
            case JsonPrimitive primitive ->
                facts.add(
                        path, primitive.isNumber() ? "is a number" : primitive.isString() ? "is text" : "is a boolean");
            default -> {} // null, which any type may be
        }
    }

    static void addBean(MBeanInfo bean, Facts facts) {
        for (MBeanAttributeInfo attribute : bean.getAttributes()) {
            facts.add("attribute " + attribute.getName() + ": " + attribute.getType());
        }
        for (MBeanOperationInfo operation : bean.getOperations()) {
            facts.add("operation " + operation.getName()
                    + Stream.of(operation.getSignature())
                            .map(MBeanParameterInfo::getType)
                            .collect(joining(", ", "(", "): "))
                    + operation.getReturnType());
        }
    }

    static void addEvent(EventType event, Facts facts) {
        facts.add(event.getName());
        for (ValueDescriptor field : event.getFields()) {
            facts.add(event.getName(), "has " + field.getName() + ": " + field.getTypeName());
        }
    }
}
