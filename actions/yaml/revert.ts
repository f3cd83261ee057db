/** Takes edits out of a YAML file that someone has changed since. */
import {
  isFields,
  isList,
  isSameValue,
  type JsonValue,
  type Segment,
} from "../../formats/json/value.js";
import type { Source } from "../../formats/text/encoding.js";
import { parseYaml } from "../../formats/yaml/parse.js";
import { hasEntries, inlineText } from "../../formats/yaml/render.js";
import { YamlText, type Saved } from "../../formats/yaml/text.js";
import { InputError } from "../../runtime/index.js";
import type { Place } from "../config/edit-file.js";
import { relocated, type Mark } from "../config/list-marks.js";
import { revertInTurn } from "../config/revert-in-turn.js";

interface Old {
  value: string;
  saved?: Saved;
}

/** Installed machines store these, with each value as one line of YAML. */
export interface Undo {
  path: readonly Segment[];
  /** It is about an item of the list at `path`, which is found by its value. */
  item?: string;
  /** Missing if there was nothing. */
  before?: Old;
  /** Missing if it was removed. */
  after?: string;
  /** Where a removed item stood. */
  index?: number;
  /** How much of the way existed. The collections below that go once they are empty. */
  depth?: number;
  /** The null that stood at that depth, and became a collection. */
  hollow?: Old;
  /** One for each index in `path`. */
  marks?: (Mark | null)[];
}

export const stored = (value: JsonValue): string => inlineText(value, () => true, { inFlow: true });
const valueOf = (text: string): JsonValue => parseYaml(text, "the record").value;

export const placeOf = ({ path, item }: Pick<Undo, "path" | "item">): Place =>
  item === undefined ? path : [...path, `[${item}]`];

/** The path of the item, if the list has it. */
function itemIn(yaml: YamlText, path: Undo["path"], item: string): Segment[] | undefined {
  const [list, value] = [yaml.node(path), valueOf(item)];
  const entries = list?.kind === "list" ? list.entries : [];
  const index = entries.findLastIndex(({ node }) => isSameValue(node.value, value));
  return index < 0 ? undefined : [...path, index];
}

function takeOut(yaml: YamlText, { path, item, depth = 0, hollow }: Undo): void {
  const isEmpty = (way: Undo["path"]): boolean => {
    const node = yaml.node(way);
    return typeof node?.value === "object" && node.kind !== "alias" && !hasEntries(node.value);
  };
  const remove = (way: Undo["path"]): void => yaml.remove(way, way.length > depth + 1 || !!hollow);
  const own = item === undefined ? path : itemIn(yaml, path, item);
  if (own && yaml.node(own)) remove(own);
  for (let length = path.length - (item === undefined ? 1 : 0); length > depth; length--)
    if (isEmpty(path.slice(0, length))) remove(path.slice(0, length));
  const way = path.slice(0, depth);
  if (hollow && isEmpty(way)) yaml.restore(way, null, hollow.saved);
}

function putBack(yaml: YamlText, { path, item, index = 0 }: Undo, { value, saved }: Old): void {
  if (item === undefined && yaml.node(path)) return yaml.restore(path, valueOf(value), saved);
  const outer = item === undefined ? path.slice(0, -1) : path;
  const container = yaml.node(outer);
  if (!container || container.kind === "alias") return;
  const now = container.value;
  if (item === undefined) {
    if (now === null || isFields(now))
      yaml.insert([...outer, String(path.at(-1))], valueOf(value), saved);
  } else if ((now === null || isList(now)) && !itemIn(yaml, path, item)) {
    yaml.insert([...path, Math.min(index, container.entries.length)], valueOf(value), saved);
  }
}

export function revert(
  source: Source,
  undos: readonly Undo[],
  warn: (text: string) => void,
): string {
  const yaml = new YamlText(source);
  const nameOf = ({ path, item }: Undo): string =>
    JSON.stringify(path) + (item === undefined ? "" : ` ${item}`);
  revertInTurn(
    undos,
    {
      locate(undo) {
        const path = relocated(undo.path, undo.marks, (way) => yaml.get(way));
        return path && { ...undo, path };
      },
      placeOf: nameOf,
      isIntact({ path, item, before, after }) {
        const node = yaml.node(path);
        if (item !== undefined || !node) return item !== undefined || !before || !after;
        return after !== undefined && isSameValue(node.value, valueOf(after));
      },
      takeBack(undo) {
        try {
          yaml.atomically(() =>
            undo.before ? putBack(yaml, undo, undo.before) : takeOut(yaml, undo),
          );
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          warn(`${nameOf(undo)} stays as it is, since other settings would change with it`);
        }
      },
    },
    warn,
  );
  return yaml.text;
}
