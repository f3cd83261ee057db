import { win32 } from "node:path";
import iconv from "iconv-lite";
import { parseReg, TEXT_TYPES, type Instruction, PLACEHOLDER } from "../../formats/reg/parse.js";
import { decodeInput } from "../../formats/text/encoding.js";
import { InputError, type Session, type View } from "../../runtime/index.js";
import { ansiEncoding } from "../config/ansi-encoding.js";
import { checkMemoryFor } from "../config/memory.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { existingFile } from "../options/path.js";

const SIZE_LIMIT = 64 * 1024 * 1024;

export interface ImportRegOptions {
  /** What `[Name]` stands for in keys, names and text. Default: `session.data`. */
  values?: Readonly<Record<string, unknown>>;
  /** Whose classes `HKEY_CLASSES_ROOT` means. Default: the machine's when elevated. */
  scope?: "machine" | "user";
  view?: View;
  /** For a file with no byte order mark. Default: UTF-8 if it is valid, else the ANSI code page. */
  encoding?: string;
}

function fill(
  instruction: Instruction,
  values: object,
  place: string,
  warn: (text: string) => void,
): Instruction {
  const expand = (text: string, isKey = false): string =>
    text.replace(PLACEHOLDER, (whole, literal?: string, used?: string) => {
      const name = (literal ?? used)!;
      const [known, given] =
        Object.entries(values).find(([key]) => key.toLowerCase() === name.toLowerCase()) ?? [];
      // An optional input whose property is empty is undefined.
      const value: unknown = given ?? "";
      if (known === undefined) {
        if (used && /^[A-Z_]{3,}$/.test(used))
          warn(`${place}: nothing is given for ${whole}, so it stays as text.`);
        return whole;
      }
      if (literal) return `[${name}]`;
      // Either would make the line mean another key, or end a string early.
      if (String(value).includes("\0") || (isKey && !/^[^\\]+$/.test(String(value)))) {
        throw new InputError(
          `${place}: ${whole} holds a NUL, or in a key is empty or has a backslash. Give it another value.`,
        );
      }
      return String(value);
    });
  const filled = { ...instruction, key: expand(instruction.key, true) };
  if ("name" in filled) filled.name = expand(filled.name);
  if (filled.op === "set" && TEXT_TYPES.includes(filled.type) && filled.bytes.length % 2 === 0) {
    filled.bytes = Buffer.from(expand(filled.bytes.toString("utf16le")), "utf16le");
  }
  return filled;
}

function keyOf(written: string, { user }: Session, scope: ImportRegOptions["scope"]): string {
  const classes = { machine: "HKLM\\Software\\Classes", user: `${user.hive}\\Software\\Classes` };
  return written.replace(/^[^\\]+/, (root) => {
    if (/CU$|CURRENT_USER$/i.test(root)) return user.hive;
    if (/CC$|CONFIG$/i.test(root))
      return "HKLM\\System\\CurrentControlSet\\Hardware Profiles\\Current";
    return scope && /CR$|ROOT$/i.test(root) ? classes[scope] : root;
  });
}

/**
 * Imports a .reg file through the journal. `HKEY_CURRENT_USER` is the installing user's, and
 * `[Name]` is filled from the action's data. The whole file is checked before anything is written.
 *
 * @example
 * // "Path"="[dir]app.exe" in the file, with data: { dir: "[INSTALLDIR]" }
 * await importReg(session, join(session.data.dir, "settings.reg"));
 */
export async function importReg(
  session: Session,
  file: string,
  options: ImportRegOptions = {},
): Promise<void> {
  checkSession("importReg", session);
  warnOfUnknownOptions("importReg", session, options, ["values", "scope", "view", "encoding"]);
  const { values = session.data as object, scope, view, encoding } = options;
  if (encoding !== undefined && !iconv.encodingExists(encoding)) {
    throw new InputError(
      `${file}: ${String(encoding)} is no known encoding. Name one such as "cp866".`,
    );
  }
  if (scope !== undefined && scope !== "machine" && scope !== "user") {
    throw new InputError(`${file}: there is no scope ${String(scope)}. Use "machine" or "user".`);
  }
  const { size } = await existingFile(session, file);
  checkMemoryFor(file, size);
  if (size > SIZE_LIMIT) {
    throw new InputError(`${file} is over the 64 MB that can be imported. Split it.`);
  }
  const ansi = encoding ?? (await ansiEncoding(session));
  const source = decodeInput(await session.files.read(file), file, {
    declared: encoding,
    fallback: ansi,
  });
  const placeOf = ({ line }: Instruction): string => `${file}, line ${line}`;
  const instructions = parseReg(source.text, file, ansi).map((one) =>
    fill(one, values, placeOf(one), session.warn),
  );

  const { registry } = session;
  const write = async (): Promise<void> => {
    for (const instruction of instructions) {
      const key = keyOf(instruction.key, session, scope);
      try {
        if (instruction.op === "set")
          await registry.set(key, instruction.name, instruction.bytes, {
            type: instruction.type,
            view,
          });
        else if (instruction.op === "remove")
          await registry.remove(key, instruction.name, { view });
        else await registry[instruction.op](key, { view });
      } catch (cause) {
        throw new InputError(
          `${placeOf(instruction)}: ${(cause as Error).message} Nothing was imported.`,
          { cause },
        );
      }
    }
  };
  // An asset's folder is another in every run.
  const call = { name: "importReg", subject: win32.basename(file) };
  await session.operation(call, () => session.atomically(write));
}
