package io.umem.slab.monitor;

import io.umem.UmemStats;
import io.umem.internal.UmemLog;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.ImmutableDescriptor;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanInfo;
import javax.management.MBeanOperationInfo;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.openmbean.OpenMBeanAttributeInfo;
import javax.management.openmbean.OpenMBeanAttributeInfoSupport;
import javax.management.openmbean.OpenMBeanInfoSupport;
import javax.management.openmbean.OpenMBeanOperationInfo;
import javax.management.openmbean.OpenMBeanOperationInfoSupport;
import javax.management.openmbean.OpenMBeanParameterInfo;
import javax.management.openmbean.OpenMBeanParameterInfoSupport;
import javax.management.openmbean.SimpleType;
import org.jspecify.annotations.Nullable;

/**
 * The MXBean {@code io.umem:type=Allocator,id=N}. It lists its own members, all of open types, because the JDK calls an
 * MXBean interface by reflection from an unnamed module, and this package would have to be exported to everyone.
 */
final class AllocatorBean implements DynamicMBean {
    private static final List<Figure> FIGURES = List.of(
            new Figure("Name", "The name from the builder, if any", SimpleType.STRING, (m, _) -> m.settings.name()),
            new Figure("Backend", "The source of memory", SimpleType.STRING, (_, s) -> s.backend()),
            new Figure("UsedBytes", "What callers hold", SimpleType.LONG, (_, s) -> s.usedBytes()),
            new Figure("CommittedBytes", "What may be resident", SimpleType.LONG, (_, s) -> s.committedBytes()),
            new Figure(
                    "PeakCommittedBytes", "The most ever committed", SimpleType.LONG, (_, s) -> s.peakCommittedBytes()),
            new Figure("ReservedBytes", "Address space held", SimpleType.LONG, (_, s) -> s.reservedBytes()),
            new Figure("MaxMemory", "The limit on committed bytes", SimpleType.LONG, (_, s) -> s.maxMemory()));

    private static final List<BeanOperation> OPERATIONS = List.of(
            new BeanOperation("stats", "Totals, caches, arenas and threads", List.of(), (r, _) -> r.stats()),
            new BeanOperation("outstanding", "Blocks not yet freed, by site", List.of(), (r, _) -> r.outstanding()),
            new BeanOperation("heapMap", "The heap's occupancy", List.of(), (r, _) -> r.heapMap()),
            new BeanOperation("verify", "Checks the heap", List.of(), (r, _) -> r.verify()),
            new BeanOperation("reap", "Gives free memory back", List.of(), (r, _) -> r.reap()),
            new BeanOperation("log", "transaction, contents, fail or slab", List.of("name"), (r, a) -> r.log(a.get(0))),
            new BeanOperation("whatis", "The block at a 0x address", List.of("address"), (r, a) -> r.whatis(a.get(0))));

    private static final MBeanInfo INFO = new OpenMBeanInfoSupport(
            "io.umem.Umem",
            "An allocator of off-heap memory. Its operations answer in JSON.",
            FIGURES.stream().map(Figure::info).toArray(OpenMBeanAttributeInfo[]::new),
            null,
            OPERATIONS.stream().map(BeanOperation::info).toArray(OpenMBeanOperationInfo[]::new),
            null,
            new ImmutableDescriptor("mxbean=true", "immutableInfo=true"));

    private final Monitor monitor;
    private final ObjectName name;

    private AllocatorBean(Monitor monitor) throws JMException {
        this.monitor = monitor;
        this.name = new ObjectName("io.umem:type=Allocator,id=" + monitor.id());
    }

    static AllocatorBean register(Monitor monitor) {
        while (true) {
            try {
                AllocatorBean bean = new AllocatorBean(monitor);
                ManagementFactory.getPlatformMBeanServer().registerMBean(bean, bean.name);
                return bean;
            } catch (InstanceAlreadyExistsException _) {
                monitor.renumber();
            } catch (JMException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    void unregister() {
        try {
            ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
        } catch (InstanceNotFoundException _) {
            // somebody else has done it
        } catch (JMException | RuntimeException e) {
            UmemLog.error("cannot unregister " + name, e);
        }
    }

    @Override
    public MBeanInfo getMBeanInfo() {
        return INFO;
    }

    @Override
    public Object getAttribute(String attribute) throws AttributeNotFoundException {
        List<Attribute> found = getAttributes(new String[] {attribute}).asList();
        if (found.isEmpty()) {
            throw new AttributeNotFoundException(attribute);
        }
        return found.getFirst().getValue();
    }

    @Override
    public AttributeList getAttributes(String[] attributes) {
        UmemStats stats = monitor.umem.stats();
        AttributeList values = new AttributeList();
        for (String attribute : attributes) {
            for (Figure figure : FIGURES) {
                if (figure.name.equals(attribute)) {
                    values.add(new Attribute(attribute, figure.read.apply(monitor, stats)));
                }
            }
        }
        return values;
    }

    @Override
    public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
        throw new AttributeNotFoundException(attribute.getName() + " cannot be set");
    }

    @Override
    public AttributeList setAttributes(AttributeList attributes) {
        return new AttributeList();
    }

    @Override
    public Object invoke(String action, Object @Nullable [] arguments, String @Nullable [] signature)
            throws ReflectionException {
        List<String> given = arguments == null
                ? List.of()
                : Arrays.stream(arguments).map(String::valueOf).toList();
        for (BeanOperation operation : OPERATIONS) {
            if (operation.name.equals(action) && operation.parameters.size() == given.size()) {
                return operation.call.apply(new Reports(monitor), given).toString();
            }
        }
        throw new ReflectionException(new NoSuchMethodException(action + given));
    }

    private record Figure(
            String name, String description, SimpleType<?> type, BiFunction<Monitor, UmemStats, Object> read) {
        OpenMBeanAttributeInfo info() {
            return new OpenMBeanAttributeInfoSupport(name, description, type, true, false, false);
        }
    }

    private record BeanOperation(
            String name, String description, List<String> parameters, BiFunction<Reports, List<String>, Json> call) {
        OpenMBeanOperationInfo info() {
            OpenMBeanParameterInfo[] signature = parameters.stream()
                    .map(parameter -> new OpenMBeanParameterInfoSupport(parameter, description, SimpleType.STRING))
                    .toArray(OpenMBeanParameterInfo[]::new);
            int impact = name.equals("reap") ? MBeanOperationInfo.ACTION_INFO : MBeanOperationInfo.INFO;
            return new OpenMBeanOperationInfoSupport(name, description, signature, SimpleType.STRING, impact);
        }
    }
}
