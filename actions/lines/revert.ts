/** Takes edits out of a file of lines that someone has changed since. */
import { LineText, type Line, type Syntax } from "../../formats/lines/text.js";
import type { Source } from "../../formats/text/encoding.js";
import { nameOf, namesOf, normal } from "./setting.js";

/** Installed machines store these, so fields can only be added. */
export interface Undo {
  place: string[];
  /** The old line; missing if there was none. */
  before?: string;
  /** The new line; missing if it was removed. */
  after?: string;
  /** The lines on both sides of a removed one; missing at an end of the file. */
  above?: string;
  below?: string;
  /** How many lines of a removed one's setting stayed. */
  rivals?: number;
  syntax?: Syntax;
}

const isSame = (a: string, b: string): boolean => normal(a) === normal(b);

export function rivalsOf({ lines }: LineText, text: string): Line[] {
  const names = namesOf(text);
  if (names.length === 0) return lines.filter((line) => isSame(line.text, text));
  return lines.filter((line) => namesOf(line.text).some((name) => names.includes(name)));
}

/** A line may hold a secret, and the log must not. */
const changed = (text: string): string =>
  `${nameOf(text) ?? "a line"} was changed after the install, and stays as it is`;

/** The index at which most of the old neighbours are, the last such. */
function indexFor({ lines }: LineText, { above, below }: Undo): number {
  const fits = (line: Line | undefined, old?: string): number =>
    line?.text !== old ? 0 : old?.trim() ? 2 : 1;
  let best = { index: lines.length, score: 0 };
  for (let index = lines.length; index >= 0; index--) {
    const score = fits(lines[index - 1], above) + fits(lines[index], below);
    if (score > best.score) best = { index, score };
  }
  return best.index;
}

export function revert(
  source: Source,
  undos: readonly Undo[],
  warn: (text: string) => void,
): string {
  const file = new LineText(source, undos.at(-1)?.syntax);
  /** The lines that were ours and are put back. A repair makes an edit again, over a user's line. */
  const undone = new Map<string, Line>();
  for (const undo of undos.toReversed()) {
    const { before, after, rivals = 0 } = undo;
    if (after === undefined) {
      const now = rivalsOf(file, before!);
      if (now.length <= rivals) file.insert(indexFor(file, undo), before!);
      else if (!now.some(({ text }) => isSame(text, before!))) warn(changed(before!));
      continue;
    }
    const own = file.lines.findLast(({ text }) => text === after);
    const line = own ?? file.lines.findLast(({ text }) => isSame(text, after)) ?? undone.get(after);
    if (!line || !file.lines.includes(line)) {
      const isBack = file.lines.some(({ text }) => text === before);
      const isReworded = () => undo.syntax !== undefined && rivalsOf(file, after).length > 0;
      if (before === undefined ? isReworded() : !isBack) warn(changed(after));
    } else if (before === undefined) file.remove(line);
    else undone.set(after, Object.assign(line, { text: before }));
  }
  return file.toString();
}
