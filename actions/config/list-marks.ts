/** Finds a list's item again, after someone has added, removed or moved other items. */
import { createHash } from "node:crypto";
import { isFields, isList, type JsonValue, type Segment } from "../../formats/json/value.js";

/** How to know an item. Installed machines store these: digests, so that no other setting is copied. */
export interface Mark {
  /** The rest of the list. */
  others: string;
  whole: string;
  /** Those of its fields that no other item shared, without the one that was edited. */
  fields: string[];
}

type ValueAt = (path: readonly Segment[]) => JsonValue | undefined;

/** The same for equal values, whatever the order of their fields. */
function textOf(value: JsonValue | undefined): string {
  if (isList(value)) return `[${value.map(textOf).join()}]`;
  if (!isFields(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  return `{${fieldsOf(value).sort().join()}}`;
}

const fieldsOf = (item: JsonValue | undefined, except?: Segment): string[] =>
  Object.entries(isFields(item) ? item : {})
    .filter(([name]) => name !== except)
    .map(([name, value]) => `${JSON.stringify(name)}:${textOf(value)}`);

const digest = (text: string): string =>
  createHash("sha256").update(text).digest("hex").slice(0, 12);

function markOf(list: readonly JsonValue[], index: number, edited?: Segment): Mark {
  const others = list.toSpliced(index, 1);
  const shared = new Set(others.flatMap((other) => fieldsOf(other)));
  const own = fieldsOf(list[index], edited).filter((field) => !shared.has(field));
  return {
    others: digest(textOf(others)),
    whole: digest(textOf(list[index])),
    fields: own.map(digest),
  };
}

/** A mark for each index in the path of an edit that has just been made. Undefined if it has none. */
export function marksOf(path: readonly Segment[], valueAt: ValueAt): (Mark | null)[] | undefined {
  const marks = path.flatMap((segment, at) => {
    if (typeof segment !== "number") return [];
    const list = valueAt(path.slice(0, at));
    return [isList(list) ? markOf(list, segment, path[at + 1]) : null];
  });
  return marks.length > 0 ? marks : undefined;
}

function indexIn(list: readonly JsonValue[], old: number, mark: Mark): number | undefined {
  if (digest(textOf(list.toSpliced(old, 1))) === mark.others) return old;
  const needed = Math.max(1, mark.fields.length / 2);
  const scores = list.map((item) => {
    if (digest(textOf(item)) === mark.whole) return Infinity;
    return fieldsOf(item).filter((field) => mark.fields.includes(digest(field))).length;
  });
  const best = scores.reduce((high, score) => Math.max(high, score), 0);
  const index = scores.indexOf(best);
  return best >= needed && index === scores.lastIndexOf(best) ? index : undefined;
}

/** The path with each index as it is today. Undefined if an item cannot be told from the others. */
export function relocated(
  path: readonly Segment[],
  marks: readonly (Mark | null)[] | undefined,
  valueAt: ValueAt,
): Segment[] | undefined {
  const [now, left] = [[] as Segment[], [...(marks ?? [])]];
  for (const segment of path) {
    const mark = typeof segment === "number" && left.shift();
    const list = mark ? valueAt(now) : undefined;
    const moved = mark && isList(list) ? indexIn(list, segment, mark) : segment;
    if (moved === undefined) return undefined;
    now.push(moved);
  }
  return now;
}
