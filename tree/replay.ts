import { ITEM_COST } from "../base/budget.ts";
import { charge } from "../base/meter.ts";
import type { Handler, Place } from "../parser/events.ts";
import { LONG_URI, NO_BINDINGS, XML_BINDING } from "../parser/tags/namespaces.ts";
import { StartTag } from "../parser/tags/start-tag.ts";
import {
  COMMENT,
  DECLARED_ID,
  ELEMENT,
  END,
  FLAG_BITS,
  INDEX,
  KIND,
  LAST,
  NODE_SIZE,
  START,
  TAG_SIZE,
  TEXT,
  VERBATIM,
  VERBATIM_END,
  VERBATIM_START,
} from "./layout.ts";
import type { Parent } from "./nodes.ts";
import type { Tape } from "./tape.ts";

/** A handler may scan what it does not write, as trimming does. That is far cheaper than decoding it. */
const SCANNED_BYTES_PER_WORK = 8;
/** An ancestor is opened and closed as context, and never comes in one piece. */
const ANCESTOR_WORK = 4;

export interface ReplayOptions {
  readonly comments: boolean;
  /** Tests a text, comment or instruction by its order. */
  shows?(order: number): boolean;
  /** Tells by its order whether an element is passed over, with all that it holds. */
  skips?(order: number): boolean;
  /**
   * The orders of the elements that the handler looks for, ascending. If it is given, any subtree that holds none of
   * them and is canonical as it stands comes as one plain text.
   */
  readonly stops?: readonly number[];
}

/**
 * Sends a tree to a handler as the events that the parser would send. An element comes inside the tags of its
 * ancestors, which are its context.
 */
export function replay(top: Parent, handler: Handler, { comments, shows, skips, stops }: ReplayOptions): void {
  const { document: { tape, root }, last } = top;
  const { nodes, tags, source } = tape;
  const tag = new StartTag();

  const chain: number[] = [];
  for (let at = top.order; at > 0; at = tape.parentOf(at)) chain.push(at);
  charge(ANCESTOR_WORK * chain.length + last - top.order);
  for (const order of chain.reverse()) handler.startElement(describe(tape, order, tag));

  let current = top.order;
  let nextStop = 0;
  for (let order = current + 1; order <= last; order++) {
    const at = order * NODE_SIZE;
    const head = nodes[at];
    const kind = head & KIND;
    while (current !== head >>> FLAG_BITS) current = close(tape, current, tag, handler);

    if (kind === ELEMENT && skips?.(order)) order = nodes[at + LAST];
    else if (kind === ELEMENT) {
      if (stops && head & VERBATIM && current > 0) {
        while (stops[nextStop] < order) nextStop++;
        if ((stops[nextStop] ?? Infinity) > nodes[at + LAST]) {
          handler.text(source, tags[tape.tagOf(order) + START], tags[tape.tagOf(order) + END], true);
          order = nodes[at + LAST];
          continue;
        }
      }
      handler.startElement(describe(tape, current = order, tag));
    } else if ((comments || kind !== COMMENT) && (!shows || shows(order))) {
      const bytes = tape.bytesOf(head);
      const start = nodes[at + START];
      const end = nodes[at + END];
      const place: Place = current > 0 ? "inside" : order < root.order ? "before" : "after";

      charge((end - start) / SCANNED_BYTES_PER_WORK);
      if (kind === TEXT) handler.text(bytes, start, end, (head & VERBATIM) !== 0);
      else if (kind === COMMENT) handler.comment(bytes, start, end, place);
      else handler.instruction(tape.targets[order], bytes, start, end, place);
    }
  }

  while (current > 0) current = close(tape, current, tag, handler);
  handler.endDocument();
}

/** Charges the tag, which costs its handler about the same whether or not any of it is written. */
function describe(tape: Tape, order: number, tag: StartTag): StartTag {
  const tags = tape.tags;
  const place = tape.tagOf(order);
  const { name, binding, declarations } = tape.labelAt(place);

  tag.order = order;
  tag.name = name;
  tag.binding = binding;
  tag.declarations = declarations;
  tag.mentions = NO_BINDINGS;
  tag.scope.enter();
  let work = 1 + binding.uri.length / LONG_URI;
  for (const declared of declarations) {
    tag.scope.set(declared.prefix, declared);
    work += ITEM_COST + (declared.prefix.length + declared.uri.length) / SCANNED_BYTES_PER_WORK;
  }

  tag.source = tape.source;
  tag.start = tags[place + START];
  tag.end = tag.start + "<".length + name.bytes.length;
  tag.verbatim = (tape.nodes[order * NODE_SIZE] & VERBATIM_START) !== 0;

  tag.count = 0;
  for (let at = place + TAG_SIZE, last = tape.lastAttributeOf(place); at <= last; at += TAG_SIZE) {
    const head = tags[at];
    const label = tape.labelAt(at);
    const attribute = tag.add(label.name, label.binding);

    attribute.setSpan(tape.bytesOf(head), tags[at + START], tags[at + END]);
    attribute.verbatim = (head & VERBATIM) !== 0;
    attribute.declaredId = (head & DECLARED_ID) !== 0;
    attribute.index = tags[at + INDEX];
    tag.end = attribute.end + '"'.length;
    // Each xml:* attribute is decoded and kept, in case a descendant inherits it.
    work += label.binding === XML_BINDING
      ? ITEM_COST + label.name.bytes.length + attribute.end - attribute.start
      : 1 + label.binding.uri.length / LONG_URI;
  }
  charge(work);
  return tag;
}

/** Ends an element, and returns its parent. */
function close(tape: Tape, order: number, tag: StartTag, handler: Handler): number {
  const place = tape.tagOf(order);
  const { name } = tape.labelAt(place);
  const end = tape.tags[place + END];
  const length = tape.nodes[order * NODE_SIZE] & VERBATIM_END ? name.bytes.length + "</>".length : 0;

  handler.endElement(name, tape.source, end - length, end);
  tag.scope.leave();
  return tape.parentOf(order);
}
