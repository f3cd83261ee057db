/** The thing that has an access list, and the text that names it in ids and messages. */
import { InputError, type Session, type View } from "../../runtime/index.js";
import { ownSid } from "../account/own-sid.js";
import { fullPath } from "../options/path.js";
import type { Kind } from "./rights.js";

const VIEW_32 = "32-bit ";
const START_MENU = String.raw`Microsoft(?:\\Windows(?:\\Start Menu(?:\\Programs(?:\\Startup)?)?)?)?`;
const FOLDERS = [
  String.raw`Program Files(?: \(x86\))?(?:\\Common Files)?`,
  String.raw`ProgramData(?:\\${START_MENU})?`,
  String.raw`Users(?:\\[^\\]+(?:\\(?:Desktop|Documents|Downloads|AppData(?:\\[^\\]+(?:\\Temp|\\Programs|\\${START_MENU})?)?))?)?`,
  String.raw`Windows(?:\\Fonts|\\Temp|\\(?:System32|SysWOW64|Sysnative)(?:\\drivers(?:\\etc)?)?)?`,
];
const KEYS = [
  String.raw`[^\\]+`,
  String.raw`System\\CurrentControlSet(?:\\[^\\]+|\\Services\\EventLog)?`,
  String.raw`Software(?:\\WOW6432Node)?(?:\\Policies|\\Classes(?:\\CLSID|\\AppID)?|\\Microsoft(?:\\Windows(?:\\CurrentVersion(?:\\Run|\\Uninstall)?)?)?)?`,
];
const SYSTEM_FOLDER = new RegExp(String.raw`^[A-Z]:\\?(?:${FOLDERS.join("|")})?$`, "i");
const SYSTEM_KEY = new RegExp(
  String.raw`^(?:HKLM|HKU(?:\\[^\\]+)?)(?:\\(?:${KEYS.join("|")}))?$`,
  "i",
);

export const isKey = (target: string): boolean => /^(?:32-bit )?HK\w+(?:\\|$)/i.test(target);

export const keyOf = (target: string): { key: string; view: View } =>
  target.startsWith(VIEW_32)
    ? { key: target.slice(VIEW_32.length), view: 32 }
    : { key: target, view: 64 };

function fullKey(session: Session, given: string): string {
  const [root = "", ...names] = given.split("\\").filter(Boolean);
  const own = (): string => `HKU\\${ownSid(session)}`;
  if (/^HK(?:LM|EY_LOCAL_MACHINE)$/i.test(root)) names.unshift("HKLM");
  else if (/^HK(?:U|EY_USERS)$/i.test(root)) names.unshift("HKU");
  else if (/^HK(?:CU|EY_CURRENT_USER)$/i.test(root)) names.unshift(own());
  else if (/^HK(?:CR|EY_CLASSES_ROOT)$/i.test(root))
    names.unshift(session.elevated ? "HKLM" : own(), "Software\\Classes");
  else throw new InputError(`${given} is no registry key. Start it with HKLM, HKCU, HKU or HKCR.`);
  return names.join("\\");
}

/** An empty property in a path must not change the list of a system folder or key. */
export function targetOf(session: Session, given: string, view?: View): string {
  const namesKey = typeof given === "string" && isKey(given);
  const full = namesKey ? fullKey(session, given) : fullPath(session, given, "setAccess");
  if ((namesKey ? SYSTEM_KEY : SYSTEM_FOLDER).test(full)) {
    const kind = namesKey ? "key" : "folder";
    throw new InputError(
      `${full} is a system ${kind}, whose access is never changed. Name a ${kind} in it.`,
    );
  }
  if (view && !namesKey)
    throw new InputError(`The access to ${full}: only a registry key has a view. Leave it out.`);
  return view === 32 ? VIEW_32 + full : full;
}

/** Undefined if nothing is there. */
export function withHandle<Result>(
  { native }: Session,
  target: string,
  access: number,
  use: (handle: number, kind: Kind) => Result,
): Result | undefined {
  if (!isKey(target)) return native.withFile(target, access, use);
  const { key, view } = keyOf(target);
  return native.withKey(key, access, (handle) => use(handle, "key"), { view });
}
