import { InputError } from "../define/errors.js";
import { MachineError } from "../machine/machine-error.js";
import type { Machine } from "../machine/machine.js";
import type { Key, View } from "../machine/registry-store.js";
import { SYSTEM_KEY } from "./shared-places.js";

const KEY_NAME_LIMIT = 255;
const VALUE_NAME_LIMIT = 16_383;
const DEPTH_LIMIT = 500;

function rootsOf(name: string, { sid, privileged }: Machine): string[] {
  switch (name.toUpperCase()) {
    case "HKLM":
    case "HKEY_LOCAL_MACHINE":
      return ["HKLM"];
    case "HKU":
    case "HKEY_USERS":
      return ["HKU"];
    // By SID, so that the journal means the same hive to whoever undoes it.
    case "HKCU":
    case "HKEY_CURRENT_USER":
      return [`HKU\\${sid}`];
    case "HKCR":
    case "HKEY_CLASSES_ROOT":
      return [...(privileged ? [] : [`HKU\\${sid}`]), "HKLM"].map(
        (hive) => `${hive}\\Software\\Classes`,
      );
    default:
      return [];
  }
}

/** Where a key is read from, in order. It is written to the first. */
export function parseKey(text: string, machine: Machine, view: View = 64): [Key, ...Key[]] {
  const [root = "", ...names] = String(text).split("\\").filter(Boolean);
  const [first, ...others] = rootsOf(root, machine).map((at) => ({
    path: [at, ...names].join("\\"),
    view,
  }));
  if (!first) {
    throw new InputError(
      `${JSON.stringify(text)} is no registry key. Start it with HKLM, HKCU, HKU or HKCR, and ` +
        'in a string literal double each backslash: "HKLM\\\\Software".',
    );
  }
  if (
    names.length > DEPTH_LIMIT ||
    names.some((name) => name.length > KEY_NAME_LIMIT || name.includes("\0"))
  ) {
    throw new InputError(
      `${text.slice(0, 300)} is no registry key. Keep to ${DEPTH_LIMIT} levels, and each name to ` +
        `${KEY_NAME_LIMIT} characters with no NUL.`,
    );
  }
  if (view !== 32 && view !== 64)
    throw new InputError(`${text}: there is no view ${view}. Use 32 or 64.`);
  return [first, ...others];
}

export function checkValueName(name: string, key: string): string {
  if (typeof name === "string" && name.length <= VALUE_NAME_LIMIT && !name.includes("\0"))
    return name;
  throw new InputError(
    `${key}: a value's name is a string of up to ${VALUE_NAME_LIMIT} characters with no NUL. ` +
      'For the default value, pass "".',
  );
}

/** An empty property in a key's path must not take a system key with it. */
export function refuseSystemKey({ path }: Key): void {
  if (!SYSTEM_KEY.test(path)) return;
  throw new InputError(`${path} is a system key, and is never removed. Name a key below it.`);
}

/** A user can put a link anywhere in their hive. Those in `Software\Classes` are Windows' own. */
export function refuseLinkAbove({ registry }: Machine, { path, view }: Key, verb = "delete"): void {
  if (!/^HKU\\[^\\]+\\(?!Software\\Classes\\)/i.test(path)) return;
  const names = path.split("\\");
  for (let count = 3; count < names.length; count++) {
    const above = { path: names.slice(0, count).join("\\"), view };
    if (registry.describe(above).link) throw new MachineError("ELOOP", verb, path);
  }
}
