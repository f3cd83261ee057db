/** What the editors of JSON and YAML share: their calls, and the checks of what is passed to them. */
import { plainValue, type JsonValue, type Segment } from "../../formats/json/value.js";
import { InputError, type Json } from "../../runtime/index.js";

/** Property names and array indexes, outermost first. A string is one name, dots and all. */
export type JsonPath = string | readonly Segment[];

export interface JsonDocument {
  /** A whole number that a `number` would round is given as a `bigint`. */
  get<Value = Json>(path: JsonPath): Value | undefined;
  /** Makes the objects on the way. An index one past an array's end adds an item. */
  set(path: JsonPath, value: JsonValue): void;
  /** Nothing there is no error. */
  remove(path: JsonPath): void;
  /** Adds an item to an array, unless an equal one is there. Makes the array if need be. */
  add(path: JsonPath, item: JsonValue): void;
}

/** From here on a number is written with an exponent, which claims no more digits than it has. */
const EXPONENT_FROM = 1e21;

export function segmentsOf(given: unknown, file: string): Segment[] {
  const path: unknown[] = [given].flat();
  const bad = path.findIndex((part) => typeof part !== "string" && typeof part !== "number");
  if (bad < 0) return path as Segment[];
  throw new InputError(
    `${file}: a path holds ${String(path[bad])}. Give names and indexes, such as ["servers", 0, "port"].`,
  );
}

export const startsWith = (path: readonly Segment[], start: readonly Segment[]): boolean =>
  start.every((segment, index) => segment === path[index]);

/** The path by which the file has the same setting, with its dots elsewhere: `a.b` for `a` and `b`. */
function respelt(
  parts: readonly string[],
  has: (path: readonly string[]) => boolean,
  way: readonly string[] = [],
): readonly string[] | undefined {
  if (parts.length === 0) return way;
  for (let count = 1; count <= parts.length; count++) {
    const next = [...way, parts.slice(0, count).join(".")];
    const found = has(next) && respelt(parts.slice(count), has, next);
    if (found) return found;
  }
  return undefined;
}

/** Before a setting is added that the file does not have by this path. */
export function warnOfTwin(
  path: readonly Segment[],
  has: (path: readonly string[]) => boolean,
  warn: (text: string) => void,
): void {
  const twin = respelt(path.join(".").split("."), has);
  if (!twin) return;
  warn(
    `${JSON.stringify(path)} is added beside ${JSON.stringify(twin)}, which some programs take for the same setting. If yours does, set that path.`,
  );
}

/** Before a list's item is removed. `read` has the paths that the author has asked for. */
export function warnOfFixedIndex(
  path: readonly Segment[],
  read: readonly (readonly Segment[])[],
  warn: (text: string) => void,
): void {
  const list = path.slice(0, -1);
  if (read.some((other) => startsWith(list, other) || startsWith(other, list))) return;
  warn(
    `${JSON.stringify(path)} removes whichever item has that index, so an upgrade would remove another. Get the list first, and look for your item.`,
  );
}

export interface ValueRules {
  file: string;
  path: readonly Segment[];
  depthLimit: number;
  /** Whether the file can hold an infinity or NaN. Default: it can. */
  canHold?(value: number): boolean;
  warn(text: string): void;
}

export function checkedValue(value: unknown, rules: ValueRules): JsonValue {
  const { file, path, depthLimit, canHold = () => true, warn } = rules;
  const name = JSON.stringify(path);
  const refuse = (fault: string): never => {
    throw new InputError(`${file}: ${name} ${fault}.`);
  };
  const plain = plainValue(value, (part, depth) => {
    if (path.length + depth > depthLimit)
      refuse(`would be over ${depthLimit} levels deep, or holds itself. Flatten it`);
    if (part instanceof Promise) refuse("cannot hold a promise. Await it first");
    if (part instanceof Map || part instanceof Set)
      refuse("cannot hold a Map or a Set. Give an object or an array");
    if (typeof part !== "number") return;
    if (!Number.isFinite(part) && !canHold(part))
      refuse(`cannot hold ${part}. Give it a finite number, or a string`);
    if (Math.abs(part) > Number.MAX_SAFE_INTEGER && Math.abs(part) < EXPONENT_FROM)
      warn(`${name} gets ${part}, whose last digits a number cannot hold. Pass a bigint.`);
  });
  return plain === undefined ? refuse("cannot be undefined. To take it out, use remove") : plain;
}
