/** Takes edits out of a JSON file that someone has changed since. */
import type { Node } from "jsonc-parser";
import { spelledPath } from "../../formats/json/dotnet.js";
import { jsonOf, JsonText, memberOf, parseValue } from "../../formats/json/text.js";
import { isSameValue, type JsonValue, type Segment } from "../../formats/json/value.js";
import type { Source } from "../../formats/text/encoding.js";
import type { Json } from "../../runtime/index.js";
import type { Place } from "../config/edit-file.js";
import { relocated, type Mark } from "../config/list-marks.js";
import { revertInTurn } from "../config/revert-in-turn.js";

/** Installed machines store these, so fields can only be added. */
export interface Undo {
  path: Segment[];
  /** It is about an item of the array at `path`, which is found by its value. */
  item?: Json;
  /** The old source text; missing if there was nothing. */
  before?: string;
  /** Missing if it was removed. */
  after?: Json;
  /** `item` or `after` as text, if it has a number that a double cannot hold. */
  exact?: string;
  /** Where it stood: before this property, or at this index. */
  next?: Segment;
  /** How much of `path` existed. The containers below that go once they are empty. */
  depth?: number;
  dialect?: "dotnet";
  /** One for each index in `path`. */
  marks?: (Mark | null)[];
}

const TOO_LARGE = "1e999";

/** A value in the form that the record can hold. */
export function stored(value: JsonValue): { rounded: Json; exact?: string } {
  const spell = (number: number): string | undefined =>
    Number.isFinite(number) ? undefined : (number < 0 ? "-" : "") + TOO_LARGE;
  const text = jsonOf(value, { spell });
  const rounded = JSON.parse(JSON.stringify(JSON.parse(text))) as Json;
  return { rounded, exact: isSameValue(rounded, value) ? undefined : text };
}

const itemText = ({ item, exact }: Omit<Undo, "path">): string =>
  `[${exact ?? JSON.stringify(item)}]`;

export const placeOf = (undo: Undo): Place =>
  undo.item === undefined ? undo.path : [...undo.path, itemText(undo)];

/** Older releases stored every number as a double. */
function holds(json: JsonText, node: Node | undefined, { item, after, exact }: Undo): boolean {
  const value = exact === undefined ? (item === undefined ? after : item) : parseValue(exact);
  return isSameValue(json.valueOf(node), value, exact === undefined);
}

function takeBack(json: JsonText, undo: Undo): void {
  const { path, item, before, next, depth } = undo;
  const isItem = item !== undefined;
  const container = json.find(isItem ? path : path.slice(0, -1));
  const items = container?.type === "array" ? container.children! : [];
  const node = isItem ? items.findLast((one) => holds(json, one, undo)) : json.find(path);
  const memberAt = (found: Node): Node =>
    found.parent?.type === "property" ? found.parent : found;
  if (before === undefined) {
    if (node) json.remove(memberAt(node));
  } else if (node && !isItem) {
    json.replace(node, { source: before });
  } else if (!node && container?.type === (isItem ? "array" : "object")) {
    const key = isItem ? undefined : String(path.at(-1));
    json.insert(
      container,
      key,
      { source: before },
      next === undefined ? undefined : memberOf(container, next),
    );
  }
  for (let length = path.length; length > (depth ?? Infinity); length--) {
    const made = json.find(path.slice(0, length));
    if (made?.children?.length === 0) json.remove(memberAt(made));
  }
}

export function revert(
  source: Source,
  undos: readonly Undo[],
  warn: (text: string) => void,
): string {
  const json = new JsonText(source);
  const spelled = (undo: Undo): Undo =>
    undo.dialect ? { ...undo, path: spelledPath(json.find([])!, undo.path) } : undo;
  function locate(undo: Undo): Undo | undefined {
    const path = relocated(undo.path, undo.marks, (way) =>
      json.valueOf(json.find(spelled({ ...undo, path: [...way] }).path)),
    );
    return path && { ...undo, path };
  }
  revertInTurn(
    undos,
    {
      locate,
      placeOf: (undo) =>
        undo.item === undefined
          ? JSON.stringify(undo.path)
          : `${JSON.stringify(undo.path)} ${itemText(undo)}`,
      isIntact(undo) {
        const node = json.find(spelled(undo).path);
        return (
          undo.item !== undefined || holds(json, node, undo) || (undo.before === undefined && !node)
        );
      },
      takeBack: (undo) => takeBack(json, spelled(undo)),
    },
    warn,
  );
  return json.text;
}
