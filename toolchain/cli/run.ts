import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { formatLine, type LogLine } from "../../runtime/engine/host.js";
import { GRACE_MS } from "../../runtime/engine/invoke.js";
import { InputError } from "../../runtime/errors.js";
import type { RunResult } from "../simulate/run-action.js";
import type { Report } from "./run-child.js";
import { Status, UsageError } from "./status.js";

const CHILD = fileURLToPath(new URL("run-child.js", import.meta.url));
/** The action's own timer comes first; ours is for code that never yields. */
const SLACK_MS = GRACE_MS + 1000;

function parseProperties(pairs: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = /^([#$%]?[A-Za-z_][\w.]*)=(.*)$/s.exec(pair) ?? [];
      if (name) return [name, value!];
      throw new UsageError(`${JSON.stringify(pair)} sets no property. Write NAME=value.`);
    }),
  );
}

/** Stands to the action as the launcher does in an install. */
async function supervise(
  name: string,
  properties: Record<string, string>,
  log: (line: LogLine) => void,
): Promise<Omit<RunResult, "log">> {
  const child = spawn(process.execPath, [CHILD, name, JSON.stringify(properties)], {
    stdio: ["ignore", process.stderr, process.stderr, "pipe"],
  });
  const exited = once(child, "exit");
  let ready: Extract<Report, { kind: "ready" }> | undefined;
  let watchdog: NodeJS.Timeout | undefined;
  try {
    for await (const text of createInterface(child.stdio[3] as Readable)) {
      const report = JSON.parse(text) as Report;
      if (report.kind === "ended") return report;
      if (report.kind === "refused") throw new InputError(report.message);
      if (report.kind === "ready") ready = report;
      else if (report.line.level !== "status") log(report.line);
      else {
        clearTimeout(watchdog);
        if (report.line.text.startsWith("started"))
          watchdog = setTimeout(() => child.kill("SIGKILL"), ready!.timeout + SLACK_MS);
      }
    }
    const [code, signal] = await exited;
    const text = child.killed
      ? `it timed out after ${ready!.timeout} ms, and was ended.`
      : `its process ended with ${signal ?? `exit code ${code}`}.`;
    log({ action: ready?.action ?? name, level: "error", text });
    return { result: "Failure", changes: [] };
  } finally {
    await exited;
    clearTimeout(watchdog);
    if (ready) rmSync(ready.sandbox, { recursive: true, force: true });
  }
}

export default async function runCommand(
  name: string,
  pairs: string[],
  { json }: { json?: boolean },
): Promise<number> {
  const log: string[] = [];
  const { result, changes } = await supervise(name, parseProperties(pairs), (line) => {
    if (json) log.push(line.level === "info" ? line.text : `${line.level}: ${line.text}`);
    else console.log(formatLine(line));
  });
  const lines = changes.map(
    ({ change, kind, path, name }) =>
      `${change} ${kind} ${path}${name === undefined ? "" : `\\${name}`}`,
  );
  console.log(
    json ? JSON.stringify({ result, log, changes }, null, 2) : [...lines, result].join("\n"),
  );
  return result === "Failure" || result === "UserExit" ? Status.failed : Status.done;
}
