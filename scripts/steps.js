// What the scripts of package.json share. It imports no package, since none may be installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

export function stop(message) {
  console.error(message);
  process.exit(1);
}

/** Announces a step and runs it. Returns whether it succeeded. */
export function step(title, [program, ...args], options = {}) {
  console.log(`\n> ${title}`);
  const { error, status } = spawnSync(program, args, { cwd: ROOT, stdio: "inherit", ...options });
  if (error) console.error(`${program} did not run: ${error.message}`);
  return status === 0;
}

/** The command that runs a script of the checkout. */
export const node = (script, ...args) => [process.execPath, join(ROOT, script), ...args];

/** The exit code of a script whose tool this machine cannot have. */
export const UNAVAILABLE = 69;

/** Runs a script that puts a tool in the cache. Gives the tool's folder, or why there is none. */
export function prepareTool(script, ...args) {
  const [program, ...all] = node(join("scripts", script), ...args);
  const { status, stdout, stderr } = spawnSync(program, all, { encoding: "utf8" });
  if (status === 0) return { folder: stdout.trim() };
  if (status === UNAVAILABLE) return { reason: stderr.trim().split("\n").at(-1) };
  throw new Error(`scripts/${script} failed:\n${stderr}`);
}

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));

function packagesAreCurrent() {
  return Object.entries(readJson("package-lock.json").packages).every(([folder, locked]) => {
    const manifest = join(folder, "package.json");
    if (!existsSync(join(ROOT, manifest))) return locked.optional === true;
    return folder === "" || readJson(manifest).version === locked.version;
  });
}

/** Installs the npm packages, unless they are all there as the lock file has them. */
export function installPackages(options = {}) {
  if (packagesAreCurrent()) return;
  const args = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  const script = process.env.npm_execpath ?? "";
  const title = `Installing the npm packages: npm ${args.join(" ")}`;
  // On Windows `npm` is a batch file, which only a shell can run.
  const installed =
    basename(script) === "npm-cli.js"
      ? step(title, [process.execPath, script, ...args], options)
      : step(title, [`npm ${args.join(" ")}`], { ...options, shell: true });
  if (!installed) stop("The npm packages could not be installed. The reason is above.");
}
