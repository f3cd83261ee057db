/** PHP: a bare value is an expression, `;` starts a comment anywhere, and quotes may span lines. */
import {
  beforeEquals,
  firstBracket,
  headOf,
  trimAscii,
  usualNameFault,
  type Dialect,
  type Entry,
} from "../dialect.js";

/** `\"` at the end of a line is a backslash and the closing quote, for the sake of `"C:\dir\"`. */
const DOUBLE = String.raw`"(?:[^"\\]+(?![^"\\])|\\(?="(?:[\r\n]|$))|\\(?!"(?:[\r\n]|$))[^])*"`;
const QUOTED = new RegExp(`${DOUBLE}|'[^']*'`, "g");
const WHOLE = new RegExp(`^(?:${DOUBLE}|'[^']*')$`);
const VALUE = new RegExp(`(?:${DOUBLE}|'[^']*'|[^"';\\r\\n]+(?![^"';\\r\\n]))*`, "y");
const VARIABLE = /(?<!\\)\$\{[^}]*\}/g;

const SWITCH = /^(?:on|off|true|false|yes|no)$/i;
const RESERVED = /^(?:on|off|true|false|yes|no|none|null)$/i;
const CONSTANT = /^[A-Z_][A-Z\d_]*$/;
const LEVELS = /^(?:E_[A-Z_]+|\d|[ ()~!&|^])+$/;

function rawAt(text: string, offset: number): string {
  VALUE.lastIndex = offset;
  return VALUE.exec(text)![0];
}

const unquoted = (piece: string): string =>
  piece[0] === "'" ? piece.slice(1, -1) : piece.slice(1, -1).replace(/\\([\\"$])/g, "$1");

/** `${NAME}` stays a reference where the old value had it, and is text anywhere else. */
function inQuotes(value: string, old: Entry): string {
  const references: string[] = old.quote === "'" ? [] : (old.raw.match(VARIABLE) ?? []);
  const body = value.replace(/\\(?=[\\"$]|$)|"|\$(?=\{)/g, (character, at: number) =>
    references.some((name) => value.startsWith(name, at)) ? character : `\\${character}`,
  );
  return `"${body}"`;
}

/** Whether a value is meant to be worked out by PHP, and so must stand bare. */
type IsWorkedOut = (value: string, old: Entry) => boolean;

const isLevel: IsWorkedOut = (value, { name }) => name === "error_reporting" && LEVELS.test(value);

function dialectOf(foldSection: (name: string) => string, isWorkedOut: IsWorkedOut): Dialect {
  const isCode = (value: string | boolean, old: Entry): boolean =>
    typeof value === "boolean" || isWorkedOut(value, old);
  const isPlain = (text: string): boolean =>
    /^[\w./\\:@+,-]*$/.test(text) && !RESERVED.test(text) && !CONSTANT.test(text);
  return {
    winner: "last",
    block: "last",
    foldSection,
    foldKey: trimAscii,
    sectionOf: firstBracket,
    nameOf: beforeEquals,
    isEntry: (line) => /^[^;=][^;=]*=/.test(line),
    endOf(text, start) {
      const from = text.indexOf("=", start) + 1;
      const end = from + rawAt(text, from).length;
      return /["']/.test(text[end] ?? "") ? -1 : end;
    },
    entryOf(text) {
      const equals = /^[ \t]*=(?:[ \t]*(?![ \t;]))?/;
      const { body, ...head } = headOf(text, text.indexOf("="), equals);
      const raw = trimAscii(rawAt(body, 0));
      const quote = WHOLE.test(raw) ? raw[0]! : "";
      // Spaces beside a double quote are dropped.
      const value = raw.replace(
        new RegExp(`[ \\t]*(${DOUBLE})[ \\t]*|'[^']*'`, "g"),
        (all, piece) => unquoted((piece as string | undefined) ?? all),
      );
      return { ...head, raw, quote, value, tail: body.slice(raw ? raw.length : 0) };
    },
    nameFault(section, key) {
      const name = trimAscii(key).replace(/\[[\w.-]*\]$/, "");
      if (/[;&|^$~(){}!"[\t]/.test(name) || RESERVED.test(name) || /[;"'$\\]/.test(section))
        return "is no name to PHP, which keeps such signs, and words such as yes and none, for itself. Choose another";
      return usualNameFault(section, key);
    },
    spellings(value, old) {
      const text = String(value);
      if (isCode(value, old) || (!old.quote && isPlain(text))) return [text];
      return old.quote === "'" && /^[^']+$/.test(text) ? [`'${text}'`] : [inQuotes(text, old)];
    },
    valueFault: "cannot hold that value. Change it",
    means(entry, value) {
      if (isCode(value, entry)) return !entry.quote;
      return !!entry.quote || isPlain(entry.raw) || entry.raw.search(VARIABLE) >= 0;
    },
  };
}

export const php = dialectOf(trimAscii, isLevel);

/** In PHP's own settings, all that follows such a section's header is for one folder or host alone. */
export const isPerSite = (section: string): boolean => /^(?:path|host)=/i.test(section);

/** PHP's own settings, in which sections are mere headings, and a switch is read from a bare word. */
export const phpSettings: Dialect = {
  isFinal: isPerSite,
  ...dialectOf(
    (name) => trimAscii(name).toLowerCase(),
    (value, old) =>
      isLevel(value, old) ||
      (SWITCH.test(value) && (SWITCH.test(old.raw) || old.name === "output_buffering")),
  ),
};

/** The constants that PHP works out in a value. */
export const constantsIn = ({ raw }: Entry): string[] =>
  raw
    .replace(QUOTED, " ")
    .replace(VARIABLE, " ")
    .match(/(?<!\S)[A-Z]+_[A-Z\d_]+(?!\S)/g) ?? [];

/** Whether PHP stops reading at this value: it has `=`, or an operator with nothing to join. */
export function isSyntaxError({ raw }: Entry): boolean {
  const bare = raw.replace(QUOTED, "q").replace(VARIABLE, "v");
  return /=|[^\s|&^~!(][ \t]*[~!(]|\)[ \t]*[^\s|&^)]|^[|&^]|[|&^~!(]$/.test(bare);
}
