/** Finds actions that were written to run, and never will. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Action } from "../../runtime/define/action.js";
import type { InstallEvent } from "../../runtime/define/events.js";

const DECLARATION = /^(?:const|let|var) ([\w$]+)\b[^=\n]*= *customAction\b/gm;

/** The conditions by which WiX authors choose a run, each with the events in which it can hold. */
const HABITS: readonly [RegExp, readonly InstallEvent[]][] = [
  [/^REMOVE ?~?= ?"ALL"$/, ["uninstall", "replaced"]],
  [/^UPGRADINGPRODUCTCODE$/, ["replaced"]],
  [/^Installed$/, ["repair", "modify", "uninstall", "replaced"]],
  [/^[Nn][Oo][Tt] Installed$/, ["install", "upgrade"]],
];

function* aboutCondition({ name, file, events, options }: Action): Generator<string> {
  const { condition = "" } = options;
  // Each part must hold only where nothing but AND joins them.
  if (/\b(?:OR|XOR|EQV|IMP)\b|\bNOT\s*\(/i.test(condition)) return;
  const parts = condition.split(/\bAND\b/i).map((part) => part.replace(/[()\s]+/g, " ").trim());
  for (const [habit, fitting] of HABITS) {
    const part = parts.find((each) => habit.test(each));
    if (!part || events.some((event) => fitting.includes(event))) continue;
    yield `${file}: ${name} never runs. It is for ${events.join(" and ")}, and ${part} is not true then. Choose the run with \`on\`, as in on: "${fitting[0]}", and take that out of the condition.`;
  }
}

function* aboutExports(root: string, file: string): Generator<string> {
  const source = readFileSync(join(root, file), "utf8");
  const words: string[] = source.match(/[\w$]+/g) ?? [];
  for (const [, name = ""] of source.matchAll(DECLARATION)) {
    if (words.indexOf(name) === words.lastIndexOf(name))
      yield `${file}: ${name} is not exported, so it never runs. Write export before it.`;
  }
}

export const idleActionWarnings = (
  root: string,
  files: readonly string[],
  actions: readonly Action[],
): string[] => [
  ...files.flatMap((file) => [...aboutExports(root, file)]),
  ...actions.flatMap((action) => [...aboutCondition(action)]),
];
