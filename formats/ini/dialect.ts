/** What differs between the programs that read INI files. */

/** The parts of `  key = "value" ; comment`. */
export interface Entry {
  indent: string;
  name: string;
  equals: string;
  /** The value as it is written. */
  raw: string;
  /** The quote that the whole value stands in. */
  quote: string;
  value: string;
  tail: string;
}

export interface Dialect {
  /** Which of a repeated key's lines counts. */
  winner: "first" | "last";
  /** Only the first header of a name is read, or new keys must go under the last. */
  block?: "first" | "last";
  /** A value goes on in the lines that are indented further than its key. */
  isIndented?: boolean;
  /** The encoding in which the reader takes any character. Default: UTF-8. */
  unicode?: string;
  /** Whether all that follows this section belongs to it, so that a new one must go above it. */
  isFinal?(section: string): boolean;
  foldSection(name: string): string;
  foldKey(name: string): string;
  /** The name in a line that starts with `[`, or undefined if it has no end. */
  sectionOf(line: string): string | undefined;
  isEntry(line: string): boolean;
  /** What stands before an entry's sign. */
  nameOf(line: string): string;
  /** Where an entry that starts at `start` stops, if that is past `lineEnd`. -1 if it never does. */
  endOf?(text: string, start: number, lineEnd: number): number;
  entryOf(text: string): Entry;
  /** Why the reader could not find this name. */
  nameFault(section: string, key: string): string | undefined;
  /** The ways to write a value in place of `old`, best first. The first that reads back is taken. */
  spellings(value: string | boolean, old: Entry, lineEnd: string): string[];
  /** Why no spelling may read back. */
  valueFault: string;
  /** Whether the reader really gets `value` from an entry that seems to have it. Default: it does. */
  means?(entry: Entry, value: string | boolean): boolean;
}

/** What C programs take for space. JavaScript's `trim` also takes a no-break space. */
export const trimAscii = (text: string): string => text.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, "");

export const beforeEquals = (line: string): string => line.split("=", 1)[0]!;

export function firstBracket(line: string): string | undefined {
  return line.includes("]") ? line.slice(1, line.indexOf("]")) : undefined;
}

/** Cuts `  key = body` in four. `equals` matches at the name's end. */
export function headOf(
  text: string,
  at: number,
  equals: RegExp,
  trim = trimAscii,
): Pick<Entry, "indent" | "name" | "equals"> & { body: string } {
  const name = trim(text.slice(0, at < 0 ? text.length : at));
  const indent = text.slice(0, text.indexOf(name));
  const rest = text.slice(indent.length + name.length);
  const sign = equals.exec(rest)?.[0] ?? "";
  return { indent, name, equals: sign, body: rest.slice(sign.length) };
}

export function usualNameFault(section: string, key: string): string | undefined {
  if (/^\s*(?:$|[[;#])|=/.test(key) || section.includes("]"))
    return "is no name. A key has no = and does not start with [, ; or #; a section has no ]";
  return undefined;
}

export const noSectionFault = (section: string, reader: string): string | undefined =>
  section.trim() ? undefined : `is in no section, where ${reader} does not look. Name a section`;
