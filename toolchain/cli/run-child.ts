/** The process in which `ca run` runs an action, which may then spin or crash without taking `ca` along. */
import { writeFileSync } from "node:fs";
import { sep } from "node:path";
import type { LogLine } from "../../runtime/engine/host.js";
import { trapProcess } from "../../runtime/engine/trap.js";
import { InputError } from "../../runtime/errors.js";
import { FakeComputer } from "../../runtime/machine/fake/index.js";
import { loadProject } from "../project/project.js";
import { runAction, type RunResult } from "../simulate/run-action.js";
import { didYouMean } from "../suggest.js";

/** Sent to run.ts, each as a line of JSON. */
export type Report =
  | { kind: "ready"; action: string; timeout: number; sandbox: string }
  | { kind: "log"; line: LogLine }
  | { kind: "refused"; message: string }
  | ({ kind: "ended" } & RunResult);

const REPORT_DESCRIPTOR = 3;
const send = (report: Report): void =>
  writeFileSync(REPORT_DESCRIPTOR, `${JSON.stringify(report)}\n`);

async function run(name: string, properties: Record<string, string>): Promise<RunResult> {
  const { actions, root } = await loadProject(".");
  const action = actions.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (!action) {
    const names = actions.map((candidate) => candidate.name);
    throw new InputError(
      `There is no action named ${name}.${didYouMean(name, names)} The actions are: ${names.join(", ")}.`,
    );
  }
  const computer = new FakeComputer();
  const sandbox = computer.disk.sandbox.root;
  send({ kind: "ready", action: action.name, timeout: action.timeout, sandbox });
  return runAction(action, {
    computer,
    properties,
    onLog: (line) => send({ kind: "log", line }),
    trap: trapProcess,
    tidy: (frame) => frame.replace(root + sep, ""),
  });
}

try {
  send({ kind: "ended", ...(await run(process.argv[2]!, JSON.parse(process.argv[3]!))) });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  send({ kind: "refused", message: error.message });
}
process.stderr.write("", () => process.exit());
