import {
  isList,
  isSameValue,
  plainValue,
  type JsonValue,
  type Segment,
} from "../../formats/json/value.js";
import type { Source } from "../../formats/text/encoding.js";
import { DEPTH_LIMIT } from "../../formats/yaml/parse.js";
import { YamlText } from "../../formats/yaml/text.js";
import {
  defineEditor,
  type Draft,
  type Editor,
  type Format,
  type Opening,
  type Place,
} from "../config/edit-file.js";
import { marksOf } from "../config/list-marks.js";
import { warnOfNoBreakSpace } from "../config/no-break-space.js";
import {
  checkedValue,
  segmentsOf,
  startsWith,
  warnOfFixedIndex,
  warnOfTwin,
  type JsonDocument,
} from "../config/tree-document.js";
import { placeOf, revert, stored, type Undo } from "./revert.js";

/** The calls of `editJson`. Scalars read as in YAML 1.2, so a plain `yes` is a string. */
export type YamlDocument = JsonDocument;

type Path = readonly Segment[];

/** The parser is slow, and reads the file again after each change. */
const MEGABYTES = 2;

function open(source: Source, { warn }: Opening): Draft<YamlDocument, Undo> {
  const yaml = new YamlText(source);
  const undos: Undo[] = [];
  const found: Place[] = [];
  const read: Path[] = [];
  /** The collections that the author has read, and may hand back with a change. */
  const collections: Path[] = [];
  const pathOf = (given: unknown): Segment[] => segmentsOf(given, source.path);
  const check = (path: Path, value: unknown): JsonValue =>
    checkedValue(value, { file: source.path, path, depthLimit: DEPTH_LIMIT, warn });
  const before = (path: Path): Undo["before"] => ({
    value: stored(yaml.get(path)!),
    saved: yaml.save(path),
  });
  const note = (undo: Undo): void =>
    void undos.push({ ...undo, marks: marksOf(undo.path, (way) => yaml.get(way)) });
  warnOfNoBreakSpace(source, /^(?: *|[^#\r\n]*?:| *-)\u00a0/m, warn);

  /** A value that the file has only by way of an alias or a merge key has no text to change. */
  function refuseBorrowed(path: Path, place: Path): void {
    const shared = place.findIndex((_, index) => {
      const node = yaml.node(place.slice(0, index + 1));
      return !node || node.kind === "alias";
    });
    if (shared < 0) return;
    const way = JSON.stringify(place.slice(0, shared + 1));
    yaml.refuse(path, `comes from an anchor, by an alias or a merge key. Set ${way} as a whole`);
  }

  /** Puts a value where the file has none of its own. */
  function make(path: Path, value: JsonValue): Pick<Undo, "depth" | "hollow"> {
    const missing = path.findIndex((_, index) => yaml.get(path.slice(0, index + 1)) === undefined);
    const depth = missing < 0 ? path.length - 1 : missing;
    const [way, segment] = [path.slice(0, depth), path[depth]];
    const container = yaml.get(way);
    refuseBorrowed(path, way);
    if (isList(container) ? segment !== container.length : typeof container !== "object") {
      const what = isList(container) ? `a list of ${container.length}` : `a ${typeof container}`;
      yaml.refuse(path, `cannot be made, since ${JSON.stringify(way)} is ${what}. Set that first`);
    }
    if (missing >= 0) warnOfTwin(path, (other) => yaml.get(other) !== undefined, warn);
    const hollow = container === null ? before(way) : undefined;
    yaml.atomically(() => yaml.make(path, depth, value));
    return { depth, hollow };
  }

  const document: YamlDocument = {
    get<Value>(given: unknown) {
      const path = pathOf(given);
      const value = path.length === 0 ? (yaml.get(path) ?? undefined) : yaml.get(path);
      read.push(path);
      if (typeof value === "object") collections.push(path);
      return plainValue(value) as Value | undefined;
    },
    set(given, wanted) {
      const path = pathOf(given);
      const value = check(path, wanted);
      // In what comes back from `get`, an unchanged `yes` or `0644` must keep its spelling.
      const isLenient =
        typeof value === "object" &&
        collections.some((other) => startsWith(path, other) || startsWith(other, path));
      if (yaml.holds(path, value, isLenient)) return void found.push(path);
      const after = stored(value);
      if (!yaml.node(path)) return note({ path, after, ...make(path, value) });
      const undo = { path, after, before: before(path) };
      yaml.atomically(() => yaml.update(path, value, isLenient));
      note(undo);
    },
    remove(given) {
      const path = pathOf(given);
      if (path.length === 0) yaml.refuse(path, "is the whole document. Use files.remove");
      const outer = path.slice(0, -1);
      const isItem = isList(yaml.get(outer));
      if (yaml.get(path) === undefined) return void found.push(path);
      if (isItem) warnOfFixedIndex(path, read, warn);
      const made: Undo[] = [];
      yaml.atomically(() => {
        do {
          refuseBorrowed(path, outer);
          if (!yaml.node(path))
            yaml.refuse(path, "comes from an anchor, by a merge key. Set it to null instead");
          const old = before(path)!;
          const index = path.at(-1) as number;
          made.push(
            isItem ? { path: outer, item: old.value, before: old, index } : { path, before: old },
          );
          yaml.remove(path);
        } while (!isItem && yaml.get(path) !== undefined);
      });
      made.forEach(note);
    },
    add(given, wanted) {
      const path = pathOf(given);
      const [list, value] = [yaml.get(path) ?? [], check(path, wanted)];
      if (!isList(list)) return yaml.refuse(path, "is not a list. Use set");
      const item = stored(value);
      const equal = list.flatMap((other, index) => (isSameValue(other, value) ? [index] : []));
      const isThere = (index: number): boolean =>
        yaml.holds([...path, index], value, typeof value === "object");
      if (equal.some(isThere)) return void found.push(placeOf({ path, item }));
      note({ path, item, after: item, ...make([...path, list.length], value) });
    },
  };
  return { document, text: () => yaml.text, undos: () => undos, found: () => found };
}

export const yamlFormat: Format<YamlDocument, Undo> = {
  name: "msi-actions.yaml",
  empty: "",
  megabytes: MEGABYTES,
  open,
  placeOf,
  revert,
};

/**
 * Edits a YAML file. Every other byte stays, and uninstall takes the edit back.
 *
 * @example
 * await editYaml(session, join(dir, "agent.yaml"), (doc) => {
 *   doc.set(["server", "port"], 8080);
 *   doc.add("tags", "windows");
 * });
 */
export const editYaml: Editor<YamlDocument> = defineEditor("editYaml", yamlFormat);
