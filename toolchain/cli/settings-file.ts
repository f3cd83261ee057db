/** Reads the small files that authors write for the command, however Windows saved them. */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import type { ParseError } from "jsonc-parser";
import { InputError } from "../../runtime/errors.js";

const SIZE_LIMIT = 16 * 1024 * 1024;

export async function readSettings(file: string): Promise<string> {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw new InputError(`${file} is not a file. Check the path.`);
  if (stats.size > SIZE_LIMIT)
    throw new InputError(`${file} is over 16 MB. Keep only what the actions need.`);
  const bytes = readFileSync(file);
  // The common case need not wait for the code pages to load.
  if (isUtf8(bytes) && !bytes.includes(0)) return new TextDecoder().decode(bytes);
  return (await import("../../actions/text/encoding.js")).decodeFile(bytes, file).text;
}

export async function parseJson(text: string, file: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = await import("jsonc-parser");
    const errors: ParseError[] = [];
    let value: unknown;
    try {
      value = parse(text, errors, { allowTrailingComma: true });
    } catch {
      throw new InputError(`${file} is nested too deeply. Check that it is the right file.`);
    }
    if (!errors[0]) return value;
    const line = text.slice(0, errors[0].offset).split(/\r\n|\r|\n/).length;
    throw new InputError(
      `${file}:${line}: this is not JSON (${printParseErrorCode(errors[0].error)}). Correct it; a backslash is written \\\\.`,
    );
  }
}
