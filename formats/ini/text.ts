/** An INI file as lines, each kept as it was until it is changed. */
import { InputError } from "../../runtime/define/errors.js";
import { type Source, lineEndOf, positionIn } from "../text/encoding.js";
import type { Dialect, Entry } from "./dialect.js";

/** An entry whose value spans several lines is one of these. */
export interface Line {
  text: string;
  end: string;
  /** As the dialect folds it; `""` above the first header. */
  section: string;
  isHeader?: boolean;
  /** As the dialect folds it. */
  key?: string;
}

/** A line of a section, by its text and by how many above it have the same. */
export interface Anchor {
  text: string;
  twins?: number;
}

const isOwn = (line: Line): boolean => !!(line.key ?? line.isHeader);

const REST_OF_LINE = /([^\r\n]*)(\r\n|\r|\n|)/y;

function restOfLine(text: string, offset: number): [content: string, end: string] {
  REST_OF_LINE.lastIndex = offset;
  const [, content = "", end = ""] = REST_OF_LINE.exec(text)!;
  return [content, end];
}

function parse({ text, path }: Source, dialect: Dialect): Line[] {
  const refuse = (offset: number, fault: string): never => {
    throw new InputError(
      `${path} is not a valid INI file: at ${positionIn(text, offset)}, ${fault}.`,
    );
  };
  if (text.includes("\0")) refuse(text.indexOf("\0"), "there is a NUL. Check that it is text");
  const lines: Line[] = [];
  let section = "";
  for (let offset = 0; offset < text.length;) {
    const [content, end] = restOfLine(text, offset);
    const [start, stop] = [content.trimStart(), offset + content.length];
    const line: Line = { text: content, end, section };
    if (start.startsWith("[")) {
      const name = dialect.sectionOf(start) ?? refuse(stop, "a section's name has no ]. Add it");
      line.section = section = dialect.foldSection(name);
      line.isHeader = true;
    } else if (start !== "" && dialect.isEntry(start)) {
      const last = dialect.endOf?.(text, offset, stop) ?? stop;
      if (last < 0) refuse(offset, "a quote is never closed. Close it");
      if (last > stop) {
        const [rest, lastEnd] = restOfLine(text, last);
        [line.text, line.end] = [text.slice(offset, last) + rest, lastEnd];
      }
      line.key = dialect.foldKey(dialect.nameOf(content));
    }
    lines.push(line);
    offset += line.text.length + line.end.length;
  }
  return lines;
}

export class IniText {
  readonly lines: Line[];
  readonly #lineEnd: string;

  constructor(
    private readonly source: Source,
    readonly dialect: Dialect,
  ) {
    this.lines = parse(source, dialect);
    this.#lineEnd = lineEndOf(source.text);
  }

  toString(): string {
    return this.lines.map((line) => line.text + line.end).join("");
  }

  entryOf(line: Line): Entry {
    return this.dialect.entryOf(line.text);
  }

  valueOf(line: Line | undefined): string | undefined {
    return line && this.entryOf(line).value;
  }

  /** From 1. */
  numberOf(line: Line): number {
    const above = this.lines.slice(0, this.lines.indexOf(line));
    return above.reduce((sum, { text }) => sum + text.split(/\r\n|\r|\n/).length, 1);
  }

  /** The lines of a section, which may stand in several places. */
  section(name: string): Line[] {
    const section = this.dialect.foldSection(name);
    return this.lines.filter((line) => line.section === section);
  }

  find(section: string, name: string): Line[] {
    const key = this.dialect.foldKey(name);
    return this.section(section).filter((line) => line.key === key);
  }

  /** The line that the reader takes the key's value from. */
  winner(section: string, name: string): Line | undefined {
    const lines = this.find(section, name);
    if (this.dialect.winner === "last") return lines.at(-1);
    return lines[0] && this.isInBlock(section, lines[0]) ? lines[0] : undefined;
  }

  /** Whether a line is under that header of its section which every reader of the dialect heeds. */
  isInBlock(section: string, line: Line): boolean {
    return this.#block(section).includes(line);
  }

  /** The entry before this one in its section, or the header. Null at the top of the file. */
  previous(line: Line): Anchor | null {
    const texts = this.lines
      .slice(0, this.lines.indexOf(line))
      .filter((other) => other.section === line.section && isOwn(other))
      .map(({ text }) => text);
    const text = texts.pop();
    return text === undefined ? null : { text, twins: texts.filter((one) => one === text).length };
  }

  refuse(section: string, key: string, fault: string): never {
    throw new InputError(`${this.source.path}: [${section}] ${key} ${fault}.`);
  }

  /** An entry in the style of `model`, or of its neighbours. */
  compose(section: string, key: string, given: string | boolean, model?: Line): string {
    const { dialect, source } = this;
    const value = String(given);
    const refuse = (fault: string): never => this.refuse(section, key, fault);
    const flat = dialect.isIndented ? value.replaceAll("\n", "") : value;
    if (/[\r\n\0]/.test(section + key + flat))
      refuse("cannot hold a line break or a NUL. Take it out");
    const fault = dialect.nameFault(section, key);
    if (fault) refuse(fault);
    const lacking = [...(model ? value : section + key + value)].find(
      (character) => !source.canEncode(character),
    );
    const unicode = dialect.unicode ?? "UTF-8";
    if (lacking)
      refuse(`holds ${lacking}, which ${source.encoding} lacks. Save the file as ${unicode}`);

    const usual = this.#usualEntry(section);
    const blank = { raw: "", quote: "", value: "", tail: "" };
    const own = model ? this.entryOf(model) : { ...usual, ...blank, name: key.trim() };
    const isList = /^[\r\n]/.test(own.raw);
    const sign = isList
      ? own.equals.replace(/^ =$|^:$/, "$& ")
      : own.raw
        ? own.equals
        : usual.equals;
    const texts = dialect.spellings(given, own, this.#lineEnd).map((raw) => {
      const equals = /^[\r\n]/.test(raw) ? sign.trimEnd() : sign;
      return own.indent + own.name + equals + raw + own.tail;
    });
    return (
      texts.find((text) => dialect.entryOf(text).value === value) ?? refuse(dialect.valueFault)
    );
  }

  /** Adds an entry after a line, or after the section's last. True if it made the section. */
  insert(name: string, text: string, after?: Anchor | null): boolean {
    const { foldSection, foldKey, nameOf } = this.dialect;
    const section = foldSection(name);
    const entry = { text, section, key: foldKey(nameOf(text)) };
    const alike = this.section(name).filter((line) => isOwn(line) && line.text === after?.text);
    const named = alike[after?.twins ?? 0] ?? alike.at(-1);
    const anchor = after === null ? undefined : (named ?? this.#block(name).findLast(isOwn));
    if (anchor || section === "") {
      this.#add(anchor ? this.lines.indexOf(anchor) + 1 : 0, entry);
      return false;
    }
    let index = this.#endFor(section);
    const last = this.lines[index - 1];
    if (last?.text.trim()) this.#add(index++, { text: "", section: last.section });
    const title = foldSection(name.trim()) === section ? name.trim() : name;
    this.#add(index++, { text: `[${title}]`, section, isHeader: true });
    this.#add(index, entry);
    return true;
  }

  remove(line: Line): void {
    const index = this.lines.indexOf(line);
    this.lines.splice(index, 1);
    if (line.end === "" && index > 0) this.lines[index - 1]!.end = "";
  }

  /** Takes out the header of a section that has nothing else, with the blank line above it. */
  removeIfEmpty(name: string): void {
    const own = this.section(name);
    const [header, ...others] = own.filter((line) => line.text.trim() !== "");
    // A section that was put above a final one has that one's comments below it.
    const next = this.lines[this.lines.indexOf(own.at(-1)!) + 1];
    const isAboveFinal = next && this.dialect.isFinal?.(next.section);
    if (!header?.isHeader || others.some((line) => !isAboveFinal || isOwn(line))) return;
    const above = this.lines[this.lines.indexOf(header) - 1];
    this.remove(header);
    if (above?.text === "") this.remove(above);
  }

  /** Where a new section goes: at the end, or above the first final one and the comments on it. */
  #endFor(section: string): number {
    const { isFinal } = this.dialect;
    const final = this.lines.findIndex((line) => isFinal?.(line.section));
    if (final < 0 || isFinal!(section)) return this.lines.length;
    return this.lines.slice(0, final).findLastIndex(isOwn) + 1;
  }

  #block(name: string): Line[] {
    const lines = this.section(name);
    const headers = lines.flatMap((line, index) => (line.isHeader ? [index] : []));
    if (this.dialect.block === "first") return lines.slice(0, headers[1]);
    return this.dialect.block === "last" ? lines.slice(headers.at(-1)) : lines;
  }

  /** The indent and the sign that a new entry takes. */
  #usualEntry(section: string): Entry {
    const isModel = (line: Line): boolean =>
      line.key !== undefined && /^[^\s;]/.test(this.entryOf(line).raw);
    const neighbour = this.section(section).findLast(isModel) ?? this.lines.findLast(isModel);
    const usual = this.dialect.entryOf(neighbour?.text ?? "key=value");
    if (!this.dialect.isIndented) return usual;
    // It must neither go on from the entry above it, nor take in the line below it.
    const block = this.#block(section);
    const below = block.length > 0 ? this.lines[this.lines.indexOf(block.at(-1)!) + 1] : undefined;
    const model = block.findLast((line) => line.key !== undefined) ?? below;
    return { ...usual, indent: /^\s*/.exec(model?.text ?? "")![0] };
  }

  /** A file that ended with no line end still does. */
  #add(index: number, line: Omit<Line, "end">): void {
    const above = this.lines[index - 1];
    this.lines.splice(index, 0, { ...line, end: above?.end ?? this.#lineEnd });
    if (above?.end === "") above.end = this.#lineEnd;
  }
}
