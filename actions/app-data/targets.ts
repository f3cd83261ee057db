/** Checks what an author asks to have removed. */
import { InputError } from "../../runtime/index.js";

/** The roots themselves, and the folders in them that many products share. */
const SHARED_FOLDER =
  /^(?:AppData|(?:AppData\\)?(?:Local|LocalLow|Roaming)|ProgramData|Microsoft(?:\\Windows(?:\\Start Menu(?:\\Programs(?:\\Startup)?)?)?)?|Packages|Package Cache|Programs|Temp)$/i;
const SHARED_KEY = /^Software\\(?:Classes|Microsoft|Policies|WOW6432Node)(?:\\|$)/i;
// eslint-disable-next-line no-control-regex -- Windows forbids these in a name.
const BAD_NAME = /^$|[<>:"|?*\x00-\x1f]|[. ]$|^%.*%$/;

export const isSharedFolder = (names: readonly string[]): boolean =>
  SHARED_FOLDER.test(names.join("\\"));

export const isInSharedKey = (key: string): boolean => SHARED_KEY.test(key);

function faultIn(folder: string, names: readonly string[]): string | undefined {
  if (folder.trim() === "") return "is empty";
  if (/^(?:[\\/]|[A-Za-z]:)/.test(folder)) return "is an absolute path";
  if (names.includes("..")) return 'holds ".."';
  if (names.every((name) => name === ".") || isSharedFolder(names)) {
    return "is an AppData root, or a folder that other programs share";
  }
  const bad = names.find((name) => BAD_NAME.test(name));
  return bad === undefined ? undefined : `holds ${JSON.stringify(bad)}, which is no folder name`;
}

/** The names in a relative folder. */
export function parseFolder(folder: unknown): string[] {
  const text = typeof folder === "string" ? folder : "";
  const names = text.replace(/[\\/]$/, "").split(/[\\/]/);
  const fault = faultIn(text, names);
  if (!fault) return names;
  throw new InputError(
    `removeAppData: the folder ${JSON.stringify(folder)} ${fault}. ` +
      'Name your own folder in AppData, such as "Acme/App".',
  );
}

/** The key, relative to a user's hive. */
export function parseUserKey(given: string): string {
  const key = String(given).replace(/^HK(?:CU|EY_CURRENT_USER)\\/i, "");
  if (/^Software(?:\\[^\\]+)+$/i.test(key) && key.replace(SHARED_KEY, "") !== "") return key;
  throw new InputError(
    `removeAppData: the registry key ${JSON.stringify(given)} is not a product's own. ` +
      'Name one below the user\'s Software key, such as "Software\\\\Acme\\\\App".',
  );
}
