#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import { EVENTS } from "../../runtime/define/events.js";
import { addMsiCommands } from "./msi-commands.js";
import { INSPECTOR_PORT } from "../project/ports.js";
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

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const typeOption = (): Option =>
  new Option("--type <type>", "as for ca build").choices(["2", "18", "1"]);

const program = new Command("ca")
  .description("Windows Installer custom actions in TypeScript")
  .version(version)
  .showHelpAfterError(
    "Run `ca --help` for the commands, and `ca COMMAND --help` for their options.",
  )
  .exitOverride();

program
  .command("init")
  .description("start a setup project; it overwrites nothing")
  .argument("[folder]", "where (default: here)")
  .option("--template <name>", "wix4, wix3, vs (Visual Studio Installer) or electron", "wix4")
  .action(lazily(() => import("./init.js")));

program
  .command("build")
  .description("write dist/actions.exe and dist/actions.wxs, and put the actions in a package")
  .addOption(
    new Option(
      "--type <type>",
      "2 stores the exe in the package; 18 installs it; 1 is a DLL with the live session",
    ).choices(["2", "18", "1"]),
  )
  .addOption(
    new Option(
      "--arch <arch>",
      "the installing machine's processor (default: the package's, or x64)",
    ).choices(["x64", "x86", "arm64"]),
  )
  .addOption(
    new Option(
      "--engine <engine>",
      "what runs the actions; auto is small where it can serve (default: node)",
    ).choices(["node", "small", "auto"]),
  )
  .addOption(new Option("--wix <version>", "the dialect of actions.wxs").choices(["3", "4"]))
  .option("--rows", "also print the table rows, to enter by hand in another tool")
  .option("--msi <file>", "a built package to put the actions in")
  .option("--out <file>", "where to write that package (default: in place)")
  .option("--debug [port]", "wait for a debugger on 127.0.0.1 (port 9229); never ship this build")
  .action(lazily(() => import("./build.js")));

program
  .command("try")
  .description("run the actions under a real msiexec, in a throwaway package")
  .argument("<EVENT...>", "install, repair, modify, upgrade or uninstall; and any PROPERTY=value")
  .addOption(typeOption())
  .option("--file <path>", "a file or folder to install; may be repeated", collect)
  .option("--debug [port]", "wait for a debugger on 127.0.0.1 (port 9229)")
  .option("--yes", "on Windows, change this computer without asking")
  .action(lazily(() => import("./try.js")));

program
  .command("run")
  .description("run one action on a fake machine")
  .argument("<name>", "the action")
  .argument("[PROPERTY=value...]", "MSI properties")
  .addOption(
    new Option("--event <event>", "why setup runs (default: the action's first)").choices(EVENTS),
  )
  .option("--properties <file>", "more properties, as NAME=value lines or JSON")
  .option("--file <path>", "a file or folder to install first; may be repeated", collect)
  .option("--root <folder>", "keep the machine there, and start from what is there")
  .addOption(typeOption())
  .option("--computed <json>", "the inputs that session.schedule would give it")
  .option("--watch", "run again whenever a source changes")
  .option("--inspect-brk [=port]", `wait for a debugger on 127.0.0.1 (default: ${INSPECTOR_PORT})`)
  .option("--json", "print { result, log, changes }")
  .action(lazily(() => import("./run.js")));

program
  .command("list")
  .description("show when each action runs, in order")
  .addOption(typeOption())
  .option("--json", "print an array of the same")
  .action(lazily(() => import("./list.js")));

program
  .command("simulate")
  .description("run whole installs on a fake machine")
  .usage("[options] EVENT... [PROPERTY=value...]")
  .argument("<EVENT...>", "install, repair, modify, upgrade or uninstall; and MSI properties")
  .addOption(
    new Option("--fail-at <action>", "fail there: NAME or EVENT:NAME").conflicts("cancelAt"),
  )
  .option("--cancel-at <action>", "cancel there")
  .addOption(
    new Option("--kill-at <action>", "end setup there, with no rollback").conflicts([
      "failAt",
      "cancelAt",
    ]),
  )
  .addOption(
    new Option(
      "--faults",
      "fail and cancel at every step in turn, and check each rollback",
    ).conflicts(["failAt", "cancelAt", "killAt"]),
  )
  .addOption(
    new Option("--upgrade-order <order>", "when the old version goes (default: early)").choices([
      "early",
      "late",
      "afterInstallValidate",
      "afterInstallInitialize",
      "afterInstallExecute",
      "afterInstallFinalize",
    ]),
  )
  .option("--properties <file>", "more properties, as NAME=value lines or JSON")
  .option("--file <path>", "a file or folder that the package installs; may be repeated", collect)
  .option("--root <folder>", "start from a copy of the machine that is kept there")
  .addOption(typeOption())
  .option("--json", "print { runs, left, faults, warnings, installed, outsideSession }")
  .action(lazily(() => import("./simulate.js")));

addMsiCommands(program);

program
  .command("check")
  .description("find faults in the custom actions of any package")
  .argument("<file>", "an .msi file")
  .option("--json", "print an array of { rule, severity, table, row, message, remedy }")
  .action(lazily(() => import("./check.js")));

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Status.done : Status.usage;
  const isExpected = error instanceof Error && (error.name === "InputError" || "syscall" in error);
  if (!isExpected && !(error instanceof UsageError)) throw error;
  process.stderr.write(`error: ${error.message}\n`);
  return error instanceof UsageError ? Status.usage : Status.failed;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => undefined);
// As with Node's own flag, a port follows only after =, so the next word stays an argument.
const argv = process.argv.map((word) =>
  word === "--inspect-brk" ? `${word}=${INSPECTOR_PORT}` : word,
);
await program.parseAsync(argv).catch((error: unknown) => (process.exitCode = report(error)));
// An action may have left a timer or a socket open.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
);
process.exit();
