/** The process in which actions run, which may then spin or crash without taking `ca` along. */
import { writeFileSync } from "node:fs";
import { sep } from "node:path";
import { json } from "node:stream/consumers";
import { trapProcess } from "../../runtime/engine/trap.js";
import { InputError } from "../../runtime/errors.js";
import { packageSourceOf } from "../project/package-source.js";
import { loadProject } from "../project/project.js";
import type { World } from "../simulate/msiexec.js";
import type { PackageSource } from "../simulate/package.js";
import type { Job, Report } from "./supervise.js";
import { typeSetting } from "./type.js";

/** What a job works with. */
export interface Setting {
  source: PackageSource;
  world: Omit<World, "computer">;
  /** A folder for sandboxes, which the parent removes. */
  scratch: string;
}

const REPORT_DESCRIPTOR = 3;
const send = (report: Report): void =>
  writeFileSync(REPORT_DESCRIPTOR, `${JSON.stringify(report)}\n`);

async function work(job: Job): Promise<unknown> {
  // esbuild is a process of its own, so it compiles while the simulator loads.
  const [project, perform] = await Promise.all([
    loadProject(".", typeSetting(job.type)),
    job.command === "run"
      ? import("./run-job.js").then(({ runJob }) => runJob.bind(undefined, job))
      : import("./simulate-job.js").then(({ simulateJob }) => simulateJob.bind(undefined, job)),
    // Every action file imports it, with zod.
    import("../../runtime/index.js"),
  ]);
  const timeouts = project.actions.map(({ name, timeout }): [string, number] => [name, timeout]);
  send({ kind: "ready", timeouts, files: project.config.files ?? [] });
  return perform({
    source: packageSourceOf(project, job.files),
    scratch: process.argv[2]!,
    world: {
      onLog: (line) => send({ kind: "log", line }),
      trap: trapProcess,
      tidy: (frame) => frame.replace(project.root + sep, ""),
    },
  });
}

try {
  send({ kind: "ended", value: await work((await json(process.stdin)) as Job) });
} catch (error) {
  if (!(error instanceof InputError || (error instanceof Error && "syscall" in error))) throw error;
  send({ kind: "refused", message: error.message });
}
process.stderr.write("", () => process.exit());
