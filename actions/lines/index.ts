import { win32 } from "node:path";
import { isContinued, LineText, type Line, type Syntax } from "../../formats/lines/text.js";
import type { Source } from "../../formats/text/encoding.js";
import { InputError } from "../../runtime/index.js";
import {
  defineEditor,
  type Draft,
  type Editor,
  type Format,
  type Opening,
  type Place,
} from "../config/edit-file.js";
import { revert, rivalsOf, type Undo } from "./revert.js";
import { nameOf, namesOf, normal, placeOfLine, placeOfSetting } from "./setting.js";

/** A pattern that is found in a line, or a whole line, whatever the spaces at its ends. */
export type LineMatch = string | RegExp;

export interface AddLineOptions {
  /** Puts it after the last line that matches. With no such line it goes at the end. */
  after?: LineMatch;
  /** Puts it before the first line that matches. */
  before?: LineMatch;
}

export interface LinesDocument {
  /** The lines that match, or all of them. */
  find(match?: LineMatch): string[];
  /** Adds a line, unless the file has it. */
  add(line: string, options?: AddLineOptions): void;
  /** Makes this the only line in place of those that match. With no match it is added. */
  replace(match: LineMatch, line: string): void;
  /** Removes every line that matches. No match is no error. */
  remove(match: LineMatch): void;
}

function syntaxOf(path: string): Syntax | undefined {
  const name = win32.basename(path);
  if (/\.properties$/i.test(name)) return "properties";
  return /^\.env\.|\.env$/i.test(name) ? "env" : undefined;
}

const OPEN_QUOTE = /^\s*(?:export\s+)?[\w.-]+\s*=\s*(["'`])(?!.*\1)/;
const JAVA_ESCAPE = /\\(?:[\\tnrf =:#!]|u[\da-fA-F]{4})/g;

/** Java may read a .properties file as Latin-1 or as UTF-8, and an escape is right for both. */
const escaped = (text: string): string =>
  text.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

function open(source: Source, { warn }: Opening): Draft<LinesDocument, Undo> {
  const syntax = syntaxOf(source.path);
  const file = new LineText(source, syntax);
  const { lines } = file;
  const undos: Undo[] = [];
  const found: Place[] = [];
  const refuse = (fault: string): never => {
    throw new InputError(`${source.path}: ${fault}.`);
  };
  const spelt = (text: string): string => (syntax === "properties" ? escaped(text) : text);

  function matching(match: LineMatch): Line[] {
    if (match instanceof RegExp)
      return lines.filter(({ text }) => file.read(text).search(match) >= 0);
    if (typeof match !== "string")
      refuse(`${String(match)} cannot match a line. Give a regular expression, or a whole line`);
    const wanted = normal(spelt(match));
    return lines.filter(({ text }) => normal(spelt(file.read(text))) === wanted);
  }

  function checked(given: string): string {
    if (typeof given !== "string") refuse(`a line cannot be ${String(given)}. Give a string`);
    const [text, name] = [spelt(given), `the line${nameOf(given) ? ` for ${nameOf(given)}` : ""}`];
    if (/[\r\n\0]/.test(text))
      refuse(`${name} holds a line break or a NUL. Add each line by itself`);
    const lacking = [...text].find((character) => !source.canEncode(character));
    if (lacking)
      refuse(`${name} holds ${lacking}, which ${source.encoding} lacks. Save the file as UTF-8`);
    if (syntax === "env" && OPEN_QUOTE.test(text))
      refuse(
        `${name} opens a quote and does not close it, so it would take in the next lines. Close it`,
      );
    if (syntax !== "properties") return text;
    if (isContinued(text))
      refuse(`${name} ends in a backslash, so Java would join the next line to it. Write \\\\`);
    if (/\b[A-Za-z]\\?:\\(?!\\)/.test(given))
      warn(`${name} has a path with single backslashes, which Java drops. Write \\\\ or /.`);
    else if (!/^\s*[#!]/.test(given) && given.replace(JAVA_ESCAPE, "").includes("\\"))
      warn(`${name} has a single backslash, which Java drops. Write \\\\.`);
    return text;
  }

  function insert(index: number, after: string, place: string[]): void {
    file.insert(index, after);
    undos.push({ place, after, syntax });
  }

  function remove(line: Line): void {
    const index = lines.indexOf(line);
    const [above, before, below] = [lines[index - 1]?.text, line.text, lines[index + 1]?.text];
    file.remove(line);
    const rivals = rivalsOf(file, before).length;
    undos.push({ place: placeOfLine(before), before, above, below, rivals, syntax });
  }

  /** Which of two lines for one name counts differs from reader to reader. */
  function warnOfRival(text: string): void {
    const isSingle = syntax !== undefined || /^hosts$/i.test(win32.basename(source.path));
    const others = isSingle ? rivalsOf(file, text).flatMap((line) => namesOf(line.text)) : [];
    const name = namesOf(text).find((own) => others.indexOf(own) !== others.lastIndexOf(own));
    if (name)
      warn(
        `another line also sets ${name}, and may count in place of ours. Use replace with a pattern that matches it.`,
      );
  }

  const document: LinesDocument = {
    find: (match) =>
      (match === undefined ? lines : matching(match)).map(({ text }) => file.read(text)),
    add(line, { after, before } = {}) {
      const text = checked(line);
      if (after !== undefined && before !== undefined)
        refuse("add takes after or before. Give only one");
      const above = after === undefined ? undefined : matching(after).at(-1);
      const below = before === undefined ? undefined : matching(before)[0];
      const index = above ? lines.indexOf(above) + 1 : below ? lines.indexOf(below) : lines.length;
      if (matching(text).length > 0) found.push(placeOfLine(text));
      else insert(index, text, placeOfLine(text));
      warnOfRival(text);
    },
    replace(match, line) {
      const after = checked(line);
      const [matches, [twin]] = [matching(match), matching(after)];
      const first = twin ? undefined : matches[0];
      for (const other of matches) if (other !== first && other !== twin) remove(other);
      if (twin) found.push(placeOfSetting(after));
      else if (!first) insert(lines.length, after, placeOfSetting(after));
      else {
        // Another product may have put the old line there, and must find it again after us.
        const [place, old] = [placeOfSetting(after, first.text), placeOfLine(first.text)];
        if (place.some((part, index) => part !== old[index])) found.push(old);
        undos.push({ place, before: first.text, after, syntax });
        first.text = after;
      }
      warnOfRival(after);
    },
    remove(match) {
      matching(match).forEach(remove);
      if (typeof match === "string") found.push(placeOfLine(spelt(match)));
    },
  };
  return { document, text: () => file.toString(), undos: () => undos, found: () => found };
}

export const linesFormat: Format<LinesDocument, Undo> = {
  name: "msi-actions.lines",
  empty: "",
  open,
  placeOf: ({ place }) => place,
  revert,
};

/**
 * Edits a file that is a list of lines, such as hosts, a .env or a .properties file. Every other
 * byte stays, and uninstall takes the edit back.
 *
 * @example
 * await editLines(session, join(dir, ".env"), (doc) => doc.replace(/^PORT=/, "PORT=8080"));
 */
export const editLines: Editor<LinesDocument> = defineEditor("editLines", linesFormat);
