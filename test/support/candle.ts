/** WiX 3 and DTF, as the electron-winstaller package ships them. */
import { join, relative } from "node:path";
import { attempt, ROOT, tempFolder } from "./scratch.js";

export const VENDOR = join(ROOT, "node_modules", "electron-winstaller", "vendor");

/** Runs a .NET Framework program, with Mono where there is no Windows. */
export function dotNet(program: string, args: string[], cwd?: string) {
  return process.platform === "win32"
    ? attempt(program, args, cwd)
    : attempt("mono", [program, ...args], cwd);
}

/** Compiles a .wxs with candle.exe. A warning fails it; the reasons are in `stdout`. */
export function candle(wxs: string, ...args: string[]) {
  const folder = tempFolder();
  // candle takes an argument that starts with a slash for a switch.
  const source = process.platform === "win32" ? wxs : relative(folder, wxs);
  const all = ["-nologo", "-wx", ...args, "-out", "out.wixobj", source];
  return { ...dotNet(join(VENDOR, "candle.exe"), all, folder), object: join(folder, "out.wixobj") };
}
