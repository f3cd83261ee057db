import { InputError, type CapturedKey } from "../../runtime/index.js";

const GUID = /^[0-9A-F]{8}(?:-[0-9A-F]{4}){3}-[0-9A-F]{12}$/;
/** Keys of the classes root that are no ProgID's to take. */
const RESERVED = /^(?:AppID|CLSID|Component Categories|Interface|Record|TypeLib|WOW6432Node)$/i;

/** A key below the classes root, with its string values. Undefined ones are left out. */
export function classKey(
  path: string,
  values: Record<string, string | undefined> = {},
): CapturedKey {
  return {
    key: `HKLM\\Software\\Classes\\${path}`,
    values: Object.entries(values).flatMap(([name, data]) =>
      data === undefined ? [] : { name, type: "REG_SZ", data },
    ),
  };
}

/** A GUID as the registry spells it. `place` names it in an error. */
export function braced(guid: string, place: string): string {
  const bare = String(guid)
    .replace(/^\{(.*)\}$/, "$1")
    .toUpperCase();
  if (GUID.test(bare)) return `{${bare}}`;
  throw new InputError(`${place}: "${guid}" is no GUID. Write 8-4-4-4-12 hexadecimal digits.`);
}

export function progIdKeys(
  progId: string,
  clsid: string,
  description: string | undefined,
  place: string,
): CapturedKey[] {
  if (!/^[^\\\0.*][^\\\0]{0,254}$/.test(progId) || RESERVED.test(progId)) {
    throw new InputError(`${place}: "${progId}" cannot be a ProgID. Use a name like Acme.Widget.`);
  }
  return [classKey(progId, { "": description }), classKey(`${progId}\\CLSID`, { "": clsid })];
}
