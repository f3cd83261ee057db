import { win32 } from "node:path";
import { InputError } from "../define/errors.js";

const PATH_LIMIT = 32_000;
const NAME_LIMIT = 255;
const ROOT = /^(?:[A-Za-z]:\\|\\\\[^\\?.][^\\]*\\[^\\]+(?:\\|$))/;
/** What JavaScript makes of `"C:\Acme"`. */
const LOST_BACKSLASH = /^[A-Za-z]:[^\\]/;
// eslint-disable-next-line no-control-regex -- Windows forbids exactly these in a name.
const FORBIDDEN = /[<>:"|?*\x00-\x1f]/;
const PRINTABLE_ASCII = /^[ -~]*$/;
const DEVICE = /^(?:CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9])$/i;

function faultIn(name: string): string | undefined {
  if (FORBIDDEN.test(name)) return 'holds one of < > : " | ? * or a control character';
  if (name.length > NAME_LIMIT) return `is over ${NAME_LIMIT} characters`;
  if (DEVICE.test(name)) return "is the name of a device";
  if (/[. ]$/.test(name)) return "ends in a dot or a space";
  return undefined;
}

/** `C:\a\b` or `\\server\share\a`: backslashes, no `..`, and no last backslash except in a root. */
export function normalizePath(path: string): string {
  if (typeof path !== "string") {
    const given = path === undefined || path === null ? String(path) : `of type ${typeof path}`;
    throw new InputError(
      `A path is ${given}. Give a string. An input must be declared in the action's \`data\`.`,
    );
  }
  if (path.length > PATH_LIMIT) {
    throw new InputError(
      `A path has ${path.length} characters: ${path.slice(0, 60)}… Give at most ${PATH_LIMIT}.`,
    );
  }
  const plain = path
    .replaceAll("/", "\\")
    .replace(/^\\\\\?\\UNC\\/i, "\\\\")
    .replace(/^\\\\\?\\(?=[A-Za-z]:)/, "");
  if (!ROOT.test(plain)) {
    const remedy = LOST_BACKSLASH.test(plain)
      ? 'In a string literal, double each backslash or use slashes: "C:\\\\Acme" or "C:/Acme".'
      : "Start it with a drive or a share, such as the value of [INSTALLDIR].";
    throw new InputError(`${JSON.stringify(path)} is not a full path. ${remedy}`);
  }
  const { root, names } = splitPath(win32.normalize(plain));
  for (const name of names) {
    const fault = faultIn(name);
    if (!fault) continue;
    throw new InputError(`${JSON.stringify(name)} in ${path} ${fault}. Choose another name.`);
  }
  return root.replace(/^[a-z]:/, (drive) => drive.toUpperCase()) + names.join("\\");
}

/** The root, with its last backslash, and the names below it. */
export function splitPath(path: string): { root: string; names: string[] } {
  const { root } = win32.parse(path);
  return { root, names: path.slice(root.length).split("\\").filter(Boolean) };
}

/** Windows compares names letter by letter in upper case, so `ß` is not `SS`. */
export function foldCase(name: string): string {
  if (PRINTABLE_ASCII.test(name)) return name.toUpperCase();
  return name.replace(/[a-z]+|[^\0-\x7f]/g, (part) => {
    const upper = part.toUpperCase();
    return upper.length === part.length ? upper : part;
  });
}

/** Whether `path` is `folder` or lies below it. Registry keys compare the same way. */
export function isWithin(path: string, folder: string): boolean {
  return foldCase(`${path}\\`).startsWith(foldCase(folder.replace(/\\?$/, "\\")));
}
