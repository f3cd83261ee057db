// Compiles the sources to lib/, file by file, so that whoever runs from lib/ never finds it missing.
// Usage: node scripts/compile.js [--no-check]
import fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const lib = join(root, "lib");
const { bin } = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));
const commands = Object.values(bin).map((path) => join(root, path));
const OUTPUT_EXTENSION = /\.(?:js|d\.ts)$/;

function report(diagnostics) {
  if (diagnostics.length === 0) return;
  const host = {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => root,
    getNewLine: () => "\n",
  };
  // Not stdout: `npm pack` prints the tarball's name there, and scripts read it.
  process.stderr.write(ts.formatDiagnostics(diagnostics, host));
  process.exitCode = 1;
}

function write(name, text) {
  const path = resolve(name);
  if (!fs.existsSync(path) || fs.readFileSync(path, "utf8") !== text) {
    fs.mkdirSync(dirname(path), { recursive: true });
    const temporary = `${path}.${process.pid}.tmp`;
    fs.writeFileSync(temporary, text);
    fs.renameSync(temporary, path);
  }
  if (commands.includes(path)) fs.chmodSync(path, 0o755);
}

/** Removes the output of sources that are gone. */
function prune(folder) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const source = join(root, relative(lib, path)).replace(OUTPUT_EXTENSION, ".ts");
    if (entry.name.endsWith(".tmp")) continue;
    if (!fs.existsSync(source)) fs.rmSync(path, { recursive: true, force: true });
    else if (entry.isDirectory()) prune(path);
  }
}

const config = ts.getParsedCommandLineOfConfigFile(
  join(root, "tsconfig.json"),
  { noCheck: process.argv.includes("--no-check") },
  { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => report([diagnostic]) },
);
if (config) {
  const program = ts.createProgram({
    rootNames: config.fileNames,
    options: config.options,
    configFileParsingDiagnostics: config.errors,
  });
  report(ts.getPreEmitDiagnostics(program));
  program.emit(undefined, write);
  prune(lib);
}
