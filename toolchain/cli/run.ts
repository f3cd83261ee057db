import { rmSync } from "node:fs";
import { sep } from "node:path";
import { formatLine, type LogLine } from "../../runtime/engine/host.js";
import { trapProcess } from "../../runtime/engine/trap.js";
import { InputError } from "../../runtime/errors.js";
import { FakeComputer } from "../../runtime/machine/fake/index.js";
import { loadProject } from "../project/project.js";
import { runAction } from "../simulate/run-action.js";
import { didYouMean } from "../suggest.js";
import { Status, UsageError } from "./status.js";

function parseProperties(pairs: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = /^([#$%]?[A-Za-z_][\w.]*)=(.*)$/s.exec(pair) ?? [];
      if (name) return [name, value!];
      throw new UsageError(`${JSON.stringify(pair)} sets no property. Write NAME=value.`);
    }),
  );
}

export default async function runCommand(
  name: string,
  pairs: string[],
  { json }: { json?: boolean },
): Promise<number> {
  const properties = parseProperties(pairs);
  const { actions, root } = await loadProject(".");
  const action = actions.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (!action) {
    const names = actions.map((candidate) => candidate.name);
    throw new InputError(
      `There is no action named ${name}.${didYouMean(name, names)} The actions are: ${names.join(", ")}.`,
    );
  }

  const { stdout } = process;
  const log: string[] = [];
  const onLine = (line: LogLine): void => {
    if (line.level === "status") return;
    if (json) log.push(line.level === "info" ? line.text : `${line.level}: ${line.text}`);
    else stdout.write(`${formatLine(line)}\n`);
  };
  const computer = new FakeComputer();
  try {
    const tidy = (frame: string): string => frame.replace(root + sep, "");
    const { result, changes } = await runAction(action, {
      computer,
      properties,
      log: onLine,
      trap: trapProcess,
      tidy,
    });
    const lines = changes.map(
      ({ change, kind, path, name }) =>
        `${change} ${kind} ${path}${name === undefined ? "" : `\\${name}`}`,
    );
    stdout.write(
      `${json ? JSON.stringify({ result, log, changes }, null, 2) : [...lines, result].join("\n")}\n`,
    );
    return result === "Failure" || result === "UserExit" ? Status.failed : Status.done;
  } finally {
    rmSync(computer.disk.sandbox.root, { recursive: true, force: true });
  }
}
