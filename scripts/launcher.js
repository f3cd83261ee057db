// Builds the launcher. The results are committed, so that authors need no C compiler.
// Usage: node scripts/launcher.js [OUTPUT_FOLDER]
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const COMPILER = "x86_64-w64-mingw32-gcc";
const source = fileURLToPath(new URL("../runtime/launcher", import.meta.url));
const output = resolve(process.argv[2] ?? join(source, "bin/x64"));

const FLAGS = [
  ...["-std=gnu11", "-Os", "-Wall", "-Wextra", "-Werror", "-s"],
  ...["-D_WIN32_WINNT=0x0A00", "-D__USE_MINGW_ANSI_STDIO=0"],
  "-Wl,--no-insert-timestamp,--dynamicbase,--nxcompat,--high-entropy-va",
];
const SHARED = ["account", "environment", "frames", "log", "system", "ticket", "tree", "workspace"];
const HOSTING = ["fields", "host", "payload", "process"];
// The linker would otherwise derive a DLL's base address from the output path.
const DLL_FLAGS = ["-shared", "-lmsi", "-Wl,--image-base,0x180000000"];
const TARGETS = {
  "launcher.exe": { files: ["exe", ...HOSTING], flags: ["-mwindows"] },
  "launcher.dll": {
    files: ["calls", "database", "dll", "msi-log", "records", "wine", ...HOSTING],
    flags: DLL_FLAGS,
  },
  "relay.dll": { files: ["msi-log", "relay", "wine"], flags: DLL_FLAGS },
};

mkdirSync(output, { recursive: true });
for (const [name, { files, flags }] of Object.entries(TARGETS)) {
  const inputs = [...SHARED, ...files].map((file) => `${file}.c`);
  const args = [...FLAGS, "-o", join(output, name), ...inputs, ...flags, "-lntdll"];
  execFileSync(COMPILER, args, { cwd: source, stdio: "inherit" });
}
const version = execFileSync(COMPILER, ["--version"], { encoding: "utf8" }).split("\n")[0];
writeFileSync(join(output, "compiler.txt"), `${version}\n`);
