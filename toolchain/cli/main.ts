#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import { Status, UsageError } from "./status.js";

const manifest = new URL("../../../package.json", import.meta.url);
const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };

/** Commands are loaded only when they are used, so that each starts fast. */
function lazily<Args extends unknown[]>(
  load: () => Promise<{ default: (...args: Args) => Promise<number> }>,
): (...args: Args) => Promise<void> {
  return async (...args) => {
    process.exitCode = await (await load()).default(...args);
  };
}

const program = new Command("ca")
  .description("Windows Installer custom actions in TypeScript")
  .version(version)
  .showHelpAfterError(
    "Run `ca --help` for the commands, and `ca COMMAND --help` for their options.",
  )
  .exitOverride();

program
  .command("build")
  .description("write dist/actions.exe and dist/actions.wxs, and put the actions in a package")
  .addOption(
    new Option("--type <type>", "2 stores the exe in the package; 18 installs it").choices([
      "2",
      "18",
    ]),
  )
  .addOption(new Option("--arch <arch>", "the installing machine's processor").choices(["x64"]))
  .addOption(new Option("--wix <version>", "the dialect of actions.wxs").choices(["3", "4"]))
  .option("--msi <file>", "a built package to put the actions in")
  .option("--out <file>", "where to write that package (default: in place)")
  .action(lazily(() => import("./build.js")));

program
  .command("run")
  .description("run one action on a fake machine")
  .argument("<name>", "the action")
  .argument("[PROPERTY=value...]", "MSI properties")
  .option("--json", "print { result, log, changes }")
  .action(lazily(() => import("./run.js")));

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Status.done : Status.usage;
  const isExpected = error instanceof Error && (error.name === "InputError" || "syscall" in error);
  if (!isExpected && !(error instanceof UsageError)) throw error;
  process.stderr.write(`error: ${error.message}\n`);
  return error instanceof UsageError ? Status.usage : Status.failed;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => undefined);
await program.parseAsync().catch((error: unknown) => (process.exitCode = report(error)));
// An action may have left a timer or a socket open.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
);
process.exit();
