import { IniText, type Line } from "../../formats/ini/text.js";
import type { Source } from "../../formats/text/encoding.js";
import {
  defineEditor,
  type Draft,
  type EditOptions,
  type Editor,
  type Format,
  type Opening,
  type Place,
} from "../config/edit-file.js";
import { warnOfNoBreakSpace } from "../config/no-break-space.js";
import { dialectNamed, dialectNameOf, type IniDialect } from "./dialects.js";
import { placeOf, revert, type Undo } from "./revert.js";
import {
  aboutAdd,
  aboutDialect,
  aboutFile,
  aboutRemove,
  aboutSet,
  type Edited,
} from "./warnings.js";

export type IniValue = string | number | boolean;

export interface IniEditOptions extends EditOptions {
  /** Which program reads the file. Default: what its name tells, as `php.ini` does, or else none. */
  dialect?: IniDialect;
}

/** Names match in any letter case, unless the dialect heeds it. The section `""` is the top of the file. */
export interface IniDocument {
  /** The value that the dialect's reader takes, without its quotes or its comment. */
  get(section: string, key: string): string | undefined;
  getAll(section: string, key: string): string[];
  /** Makes the section if need be. Of a repeated key it sets the one that `get` reads. */
  set(section: string, key: string, value: IniValue): void;
  /** Repeats a key with this value, unless it has it already. */
  add(section: string, key: string, value: IniValue): void;
  /** Removes every line of a key, or only those with this value. */
  remove(section: string, key: string, value?: IniValue): void;
}

/** At the start of a line, or beside its `=`. */
const NO_BREAK_SPACE = /^[ \t]*\u00a0|^[^;#=\r\n]*(?:\u00a0(?=[ \t]*=)|=[ \t]*\u00a0)/m;

function open(
  source: Source,
  { options, bytes, warn }: Opening<IniEditOptions>,
): Draft<IniDocument, Undo> {
  const dialect = dialectNameOf(source.path, options.dialect);
  const ini = new IniText(source, dialectNamed(dialect));
  const undos: Undo[] = [];
  const found: Place[] = [];
  function checked(section: string, key: string, value: IniValue): string | boolean {
    if (typeof value === "number") return String(value);
    if (typeof value === "string" || typeof value === "boolean") return value;
    return ini.refuse(section, key, `cannot be ${String(value)}. Give it a string, or use remove`);
  }
  function tell(section: string, key: string, about: (edited: Edited) => Iterable<string>): void {
    for (const text of about({ ini, dialect, section, key })) warn(`[${section}] ${key} ${text}`);
  }
  function holds(line: Line, value: string | boolean): boolean {
    const entry = ini.entryOf(line);
    return entry.value === String(value) && (ini.dialect.means?.(entry, value) ?? true);
  }

  function set(section: string, key: string, value: string | boolean, line?: Line): void {
    if (line && holds(line, value)) return void found.push(placeOf({ section, key }));
    const text = ini.compose(section, key, value, line);
    const madeSection = !line && ini.insert(section, text);
    undos.push({ section, key, after: String(value), before: line?.text, madeSection, dialect });
    if (line) line.text = text;
  }

  const document: IniDocument = {
    get: (section, key) =>
      ini.valueOf(
        ini.winner(section, key) ?? (dialect === "python" ? ini.winner("DEFAULT", key) : undefined),
      ),
    getAll: (section, key) => ini.find(section, key).map((line) => ini.valueOf(line)!),
    set(section, key, given) {
      const [value, winner] = [checked(section, key, given), ini.winner(section, key)];
      const line = winner && ini.isInBlock(section, winner) ? winner : undefined;
      const old = line?.text;
      set(section, key, value, line);
      tell(section, key, (edited) => aboutSet(edited, String(value), old));
    },
    add(section, key, given) {
      const [value, lines] = [checked(section, key, given), ini.find(section, key)];
      const item = String(value);
      if (lines.some((line) => holds(line, value)))
        return void found.push(placeOf({ section, key, item }));
      if (dialect === "python" && lines.length > 0) {
        const remedy = "Use set, with a line break between the items of a list";
        ini.refuse(section, key, `cannot be repeated for Python's configparser. ${remedy}`);
      }
      const last = lines.findLast((line) => ini.isInBlock(section, line));
      const after = last && { text: last.text, twins: lines.length };
      const madeSection = ini.insert(section, ini.compose(section, key, value), after);
      undos.push({ section, key, item, after: item, madeSection, dialect });
      tell(section, key, aboutAdd);
    },
    remove(section, key, value) {
      const lines = ini.find(section, key);
      found.push(placeOf({ section, key, item: value === undefined ? value : String(value) }));
      const isList = lines.length > 1 || value !== undefined;
      for (const line of lines.filter(
        (one) => value === undefined || ini.valueOf(one) === String(value),
      )) {
        const item = isList ? ini.valueOf(line) : undefined;
        const { text: previous = null, twins } = ini.previous(line) ?? {};
        undos.push({ section, key, item, before: line.text, previous, twins, dialect });
        ini.remove(line);
      }
      tell(section, key, aboutRemove);
    },
  };

  if (!dialect) for (const sign of aboutDialect(ini)) warn(sign);
  if (dialect !== "python") warnOfNoBreakSpace(source, NO_BREAK_SPACE, warn);

  /** The edits may have mended what the file was at fault for. */
  function finish(): string {
    if (dialect) for (const fault of aboutFile(ini, dialect, { ...source, bytes })) warn(fault);
    return ini.toString();
  }
  return { document, text: finish, undos: () => undos, found: () => found };
}

export const iniFormat: Format<IniDocument, Undo, IniEditOptions> = {
  name: "msi-actions.ini",
  empty: "",
  // Windows reads a file with no byte order mark in the ANSI code page, even if it is valid UTF-8.
  isAnsi: (path, { dialect }) => dialectNameOf(path, dialect) === "windows",
  open,
  placeOf,
  revert,
};

/**
 * Edits an INI file. Every other byte stays, and uninstall takes the edit back.
 *
 * @example
 * await editIni(session, join(dir, "php.ini"), (doc) => {
 *   doc.set("PHP", "memory_limit", "512M");
 *   doc.add("PHP", "extension", "curl");
 * });
 */
export const editIni: Editor<IniDocument, IniEditOptions> = defineEditor("editIni", iniFormat, [
  "dialect",
]);
