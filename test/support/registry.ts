/** The registry, as reg.exe sees it. Keys read `HKLM\Software\…`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "./scratch.js";
import { run, windowsPath } from "./windows.js";

const VALUE_LINE = /^(?:@|"((?:[^"\\]|\\.)*)")=(.*)$/s;

/** Runs reg.exe, which must succeed, and returns its output. */
export function reg(...args: string[]): string {
  const { code, stdout, stderr } = run("reg", args);
  if (code !== 0) throw new Error(`reg ${args.join(" ")} ended with ${code}: ${stdout}${stderr}`);
  return stdout;
}

const unescape = (text: string): string =>
  text.replace(/\\(.)/gs, (_, next: string) => ({ n: "\n", r: "\r", 0: "\0" })[next] ?? next);

/**
 * A key and all below it: by relative key (`""` is the key itself) and value name (`""` is the
 * default), the data as a .reg file spells it, type included. Undefined when there is no such key.
 */
export function snapshotRegistry(key: string): Record<string, Record<string, string>> | undefined {
  const file = join(tempFolder(), "export.reg");
  // An export is UTF-16, where `reg query` prints in the console's code page.
  if (run("reg", ["export", key, windowsPath(file), "/y"]).code !== 0) return undefined;
  const depth = key.split("\\").length;
  const keys: Record<string, Record<string, string>> = {};
  let values: Record<string, string> = {};
  for (const line of readFileSync(file, "utf16le").replaceAll("\\\r\n  ", "").split("\r\n")) {
    const [, name = "", data] = VALUE_LINE.exec(line) ?? [];
    if (data !== undefined) values[unescape(name)] = data;
    if (line[0] === "[") keys[line.slice(1, -1).split("\\").slice(depth).join("\\")] = values = {};
  }
  return keys;
}

/** A value's data: a string, a number, a bigint, strings or bytes. Undefined when it is absent. */
export function regValue(key: string, name = "") {
  const values = Object.entries(snapshotRegistry(key)?.[""] ?? {});
  const data = values.find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1];
  if (data === undefined) return undefined;
  if (data.startsWith('"')) return unescape(data.slice(1, -1));
  const [type, digits = ""] = data.split(":");
  if (type === "dword") return parseInt(digits, 16);
  const bytes = Buffer.from(digits.replaceAll(",", ""), "hex");
  const text = bytes.toString("utf16le").replace(/\0+$/, "");
  if (type === "hex(1)" || type === "hex(2)") return text;
  if (type === "hex(7)") return text ? text.split("\0") : [];
  return type === "hex(b)" ? bytes.readBigUInt64LE() : bytes;
}
