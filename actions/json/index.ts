import { repeatedKeys, spelledPath } from "../../formats/json/dotnet.js";
import { DEPTH_LIMIT, JsonText, memberOf, nameOf, valueIn } from "../../formats/json/text.js";
import { isSameValue, nested, type JsonValue, type Segment } from "../../formats/json/value.js";
import type { Source } from "../../formats/text/encoding.js";
import { InputError } from "../../runtime/index.js";
import { dialectOf } from "../config/dialect.js";
import {
  defineEditor,
  type Draft,
  type EditOptions,
  type Editor,
  type Opening,
  type Place,
} from "../config/edit-file.js";
import { marksOf } from "../config/list-marks.js";
import {
  checkedValue,
  segmentsOf,
  warnOfFixedIndex,
  warnOfTwin,
  type JsonDocument,
} from "../config/tree-document.js";
import { placeOf, revert, stored, type Undo } from "./revert.js";

export interface JsonEditOptions extends EditOptions {
  /**
   * `"dotnet"`: names match in any letter case, and `"A:B"` is `["A", "B"]`, as in .NET's
   * configuration. It is the default for `appsettings.json` and `appsettings.*.json`.
   */
  dialect?: "dotnet";
}

const FILE_NAMES = { dotnet: /^appsettings(?:\..+)?\.json$/i };

function open(
  source: Source,
  { options, warn }: Opening<JsonEditOptions>,
): Draft<JsonDocument, Undo> {
  const dialect = dialectOf(source.path, options.dialect, FILE_NAMES);
  const json = new JsonText(source);
  const undos: Undo[] = [];
  const found: Place[] = [];
  const read: Segment[][] = [];
  const note = (undo: Undo): void => {
    const marks = marksOf(undo.path, (way) => json.valueOf(json.find(way)));
    undos.push({ ...undo, dialect, marks });
  };
  const refuse = (path: readonly Segment[], fault: string): never => {
    throw new InputError(`${source.path}: ${JSON.stringify(path)} ${fault}.`);
  };
  function pathOf(given: unknown): Segment[] {
    const path = segmentsOf(given, source.path);
    return dialect ? spelledPath(json.find([])!, path) : path;
  }
  const check = (path: Segment[], value: unknown): JsonValue =>
    checkedValue(value, {
      file: source.path,
      path,
      depthLimit: DEPTH_LIMIT,
      canHold: (number) => json.wasRead(number),
      warn,
    });

  const repeated = (): string[] => (dialect ? repeatedKeys(json.find([])!) : []);
  for (const key of repeated().slice(0, 1))
    warn(`${key} stands in the file twice, so .NET will not load it. Remove one of them.`);

  /** Runs a change, which gives the rest of its undo. */
  function change(undo: Undo, splice: () => number | void): void {
    const [text, known] = [json.text, repeated().length];
    const depth = splice() ?? undefined;
    const now = repeated();
    if (now.length > known) {
      json.reset(text);
      refuse(undo.path, `would repeat ${now.at(-1)}, since .NET ignores letter case. Give it once`);
    }
    note({ ...undo, depth });
  }

  /** Puts a value where there is none, and gives how much of its path existed. */
  function make(path: Segment[], value: JsonValue): number {
    const depth = path.findIndex((_, index) => !json.find(path.slice(0, index + 1)));
    const [container, segment] = [json.find(path.slice(0, depth))!, path[depth]!];
    if (
      container.type === "array"
        ? segment !== container.children!.length
        : container.type !== "object"
    ) {
      const what =
        container.type === "array" ? `an array of ${container.children!.length}` : container.type;
      refuse(
        path,
        `cannot be made, since ${JSON.stringify(path.slice(0, depth))} is ${what}. Set that first`,
      );
    }
    const other = dialect ? path : spelledPath(json.find([])!, path);
    if (String(other[depth]) !== String(segment)) {
      warn(
        `${JSON.stringify(path)} is added beside ${JSON.stringify(other)}, which .NET takes for the same ` +
          'setting. If .NET reads this file, pass { dialect: "dotnet" }.',
      );
    }
    warnOfTwin(path, (way) => !!json.find(way), warn);
    json.insert(container, container.type === "object" ? String(segment) : undefined, {
      value: nested(path.slice(depth + 1), value),
    });
    return depth;
  }

  const document: JsonDocument = {
    get<Value>(given: unknown) {
      read.push(pathOf(given));
      return json.read(json.find(read.at(-1)!)) as Value | undefined;
    },
    set(given, wanted) {
      const path = pathOf(given);
      const [node, value] = [json.find(path), check(path, wanted)];
      if (node && isSameValue(json.valueOf(node), value)) return void found.push(path);
      const { rounded: after, exact } = stored(value);
      change({ path, after, exact, before: node && json.sourceOf(node) }, () =>
        node ? json.replace(node, { value }) : make(path, value),
      );
    },
    remove(given) {
      let path = pathOf(given);
      if (path.length === 0) refuse(path, "is the whole document. Use files.remove");
      if (!json.find(path)) found.push(path);
      for (; json.find(path); path = pathOf(given)) {
        const parent = path.slice(0, -1);
        const member = memberOf(json.find(parent), path.at(-1)!)!;
        const before = json.sourceOf(valueIn(member));
        if (member.type !== "property") {
          const { rounded: item, exact } = stored(json.valueOf(member)!);
          warnOfFixedIndex(path, read, warn);
          json.remove(member);
          return note({ path: parent, item, exact, before, next: path.at(-1) });
        }
        const siblings = member.parent!.children!;
        const follower = siblings[siblings.indexOf(member) + 1];
        const next = follower && nameOf(follower);
        json.remove(member);
        note({ path, before, next });
      }
    },
    add(given, wanted) {
      const path = pathOf(given);
      const [array, value] = [json.find(path), check(path, wanted)];
      if (array && array.type !== "array") refuse(path, `is ${array.type}, not an array. Use set`);
      const { rounded: item, exact } = stored(value);
      if (array?.children!.some((node) => isSameValue(json.valueOf(node), value)))
        return void found.push(placeOf({ path, item, exact }));
      change({ path, item, after: item, exact }, () =>
        array ? json.insert(array, undefined, { value }) : make(path, [value]),
      );
    },
  };
  return { document, text: () => json.text, undos: () => undos, found: () => found };
}

/**
 * Edits a JSON file, which may have comments and trailing commas. Every other byte stays, and
 * uninstall takes the edit back.
 *
 * @example
 * await editJson(session, join(dir, "appsettings.json"), (doc) => {
 *   doc.set(["Server", "Port"], 8080);
 *   doc.add(["Plugins"], "acme");
 * });
 */
export const editJson: Editor<JsonDocument, JsonEditOptions> = defineEditor(
  "editJson",
  {
    name: "msi-actions.json",
    empty: "{}\r\n",
    open,
    placeOf,
    revert,
  },
  ["dialect"],
);
