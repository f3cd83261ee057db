/** Changes to a machine, as a diff for people. */
import { structuredPatch } from "diff";
import type { MachineChange } from "../simulate/snapshot.js";
import { paint, type Style } from "./paint.js";

const LINE_LIMIT = 60;
const WIDTH_LIMIT = 300;
const CONTEXT_LINES = 2;
/** Past this many changed lines, finding the shortest diff takes too long. */
const EDIT_LIMIT = 2000;
const MARKS = { added: "+", changed: "~", removed: "-" };
const STYLES: Record<string, Style> = { "+": "green", "-": "red", "~": "yellow", "@": "cyan" };

const linesOf = (text = ""): string[] =>
  text ? text.replace(/(?:\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/) : [];

function diffOf({ kind, change, before, after }: MachineChange): string[] {
  const [old, now] = [linesOf(before), linesOf(after)];
  const whole = [...old.map((line) => `-${line}`), ...now.map((line) => `+${line}`)];
  if (kind !== "file" || change !== "changed") return whole;
  const [from, to] = [old, now].map((lines) => lines.map((line) => `${line}\n`).join(""));
  const options = { context: CONTEXT_LINES, maxEditLength: EDIT_LIMIT };
  const hunks = structuredPatch("", "", from!, to!, "", "", options)?.hunks;
  if (!hunks) return whole;
  if (hunks.length === 0) return [" (other bytes: line ends, encoding or binary content)"];
  return hunks.flatMap(({ newStart, lines }) => [`@ line ${newStart}`, ...lines]);
}

export function showChanges(changes: readonly MachineChange[], indent = ""): string[] {
  return changes.flatMap((item) => {
    const { change, kind, path, name, type } = item;
    const value = name === undefined ? "" : `\\${name || "(Default)"} (${type})`;
    const diff = diffOf(item);
    const lines = diff.slice(0, LINE_LIMIT).map((line) => {
      const text = line.length > WIDTH_LIMIT ? `${line.slice(0, WIDTH_LIMIT)}…` : line;
      return paint(STYLES[line[0]!], `${indent}    ${text}`);
    });
    if (diff.length > LINE_LIMIT)
      lines.push(paint("dim", `${indent}    … ${diff.length - LINE_LIMIT} more lines, in --json`));
    return [paint(STYLES[MARKS[change]], `${indent}${change} ${kind} ${path}${value}`), ...lines];
  });
}
