/**
 * Debugging, as two wrappers around the engine. {@link io.umem.slab.debug.DebugLayer} puts on those that are asked for.
 *
 * <pre>
 * SamplingUmem    sample: a countdown on allocation and a filter on free
 * DebugUmem       hands each call, with its Family, to the
 *   Debugger      mtbf, checknull and the fail log, and then, if blocks need records, to the
 *   Tracker       guards, audit, firewall, quarantine, and the transaction and contents logs
 * </pre>
 *
 * <p>The tracker asks the engine for a <em>span</em>, which is the caller's block with the padding that its {@code
 * Layout} calls for, and keeps a record of it on the Java heap. A record goes through these stages:
 *
 * <pre>
 * BUSY -&gt; LIVE -&gt; BUSY -&gt; QUARANTINED -&gt; FREE -&gt; GONE
 * </pre>
 *
 * A busy block is being filled or constructed by one thread, and no other looks at its bytes. A free block is the
 * engine's again, and still holds its free pattern. That can end in three ways, and each is seen before it happens: the
 * span overlaps a new allocation, a slab is made over it, or the backend is told to purge or release it. The pattern is
 * checked then for the last time, so that no reuse raises a false alarm and no write is missed. The record is then
 * <em>gone</em>, and only the latest few thousand of those are kept, to name a stale free.
 *
 * <p>Damage to a free block belongs to no call in particular and is often found under the engine's locks. It waits as a
 * <em>finding</em> for the next allocation, reap or close.
 *
 * <p>When an allocator closes, or the JVM exits first, {@code LastWords} tells of the damage and the leaks that remain.
 *
 * <p>The locks of the records, the quarantine, the samples and each log come after all of the engine's locks. None is
 * held while another is taken, or while the engine or a callback is called. Those that the engine's threads reach, the
 * records' and the logs', are not monitors, for the reason that {@link io.umem.slab.sync.Mutex} gives.
 */
package io.umem.slab.debug;
