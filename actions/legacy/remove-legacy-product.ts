import { win32 } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";
import { ownSid } from "../account/own-sid.js";
import { checkSession } from "../options/call.js";
import { checkOptions, isText, oneOf, text, texts } from "../options/check.js";
import { isWithin } from "../options/path.js";
import { isPerson } from "../process/start.js";
import { requireElevation } from "../win32/errors.js";
import { entriesIn, splitCommand, type Entry } from "./entries.js";
import { isInno, isNsis, runInno, runNsis } from "./uninstallers.js";

export interface LegacyProductOptions {
  /** The name of its uninstall key. Inno Setup's is the AppId with `_is1` after it. */
  code?: string;
  /** Its name in Apps & features, whole and in any letter case; or a pattern. */
  name?: string | RegExp;
  /** `user` is the installing user's own install, and needs `as: "user"`. Default: `machine`. */
  scope?: "machine" | "user";
  /** More arguments for the uninstaller. */
  args?: readonly string[];
  /** The exit codes that are no error. Default: `[0]`. */
  accept?: readonly number[];
}

export interface RemovedProduct {
  name: string;
  version?: string;
  /** Where its uninstaller was. */
  folder: string;
}

/** The fake machine runs no uninstaller, so it notes the key as this. */
const FAKE_REMOVED = "msi-actions.removed-product";

/** With UAC off, an `as: "user"` action is elevated and still the user. Under a deployment tool it is SYSTEM. */
const runsAsUser = (session: Session): boolean =>
  isPerson(session.user.sid) && ownSid(session) === session.user.sid;

async function remove(
  session: Session,
  { key, view, name, version, command }: Entry,
  { scope, args = [], accept }: LegacyProductOptions,
): Promise<RemovedProduct | undefined> {
  const { files, native } = session;
  const stays = (reason: string): undefined =>
    void session.warn(`${name} is not removed: ${reason}.`);
  const parts = splitCommand(command ?? "");
  if (!parts) return stays(`the UninstallString of ${key} names no .exe file on a local drive`);
  const program = files.resolve(parts.program);
  const isUsers = session
    .users()
    .some(({ folders }) => isWithin(program, files.resolve(folders.profile)));
  if (scope !== "user" && isUsers)
    return stays(`${program} lies in a user's profile, and is never run as SYSTEM`);
  if (!(await files.exists(program))) return stays(`its uninstaller, ${program}, is gone`);

  const run = isInno(key, program) ? runInno : (await isNsis(session, program)) && runNsis;
  // Another kind would not know the switches. It may even be the bundle that is running this setup.
  if (!run) return stays(`${program} is neither NSIS's uninstaller nor Inno Setup's`);

  session.log(`Removing ${name}. Neither a rollback nor an uninstall brings it back.`);
  await run(session, { program, args: [...parts.args, ...args], accept });
  if (native.fake) native.fake.set(FAKE_REMOVED, `${key} (${view}-bit)`, { name, version });
  else if (await session.registry.exists(key, { view }))
    return stays(`its uninstaller has run, and has left ${key}`);
  return { name, version, folder: win32.dirname(program) };
}

/**
 * Silently uninstalls what NSIS or Inno Setup has installed, and gives what it removed. This cannot
 * be undone. Run it before InstallFiles, or the old uninstaller may delete the new files.
 *
 * @example
 * await removeLegacyProduct(session, { name: /^Acme Notes \d/ });
 */
export async function removeLegacyProduct(
  session: Session,
  options: LegacyProductOptions,
): Promise<RemovedProduct[]> {
  checkSession("removeLegacyProduct", session);
  checkOptions("removeLegacyProduct", options, {
    code: text(),
    name: [
      (value) => value instanceof RegExp || (isText(value) && value !== ""),
      "Give some text, or a regular expression",
    ],
    scope: oneOf("machine", "user"),
    args: texts(),
    accept: [
      (value) => Array.isArray(value) && value.length > 0 && value.every(Number.isInteger),
      "Give an array of exit codes",
    ],
  });
  const { code, name, scope } = options;
  const subject = String(code ?? name ?? "");
  if (!subject)
    throw new InputError("removeLegacyProduct has nothing to look for. Give it a code or a name.");
  if (session.mode === "immediate")
    throw new InputError(`An immediate action cannot remove ${subject}. Use a deferred action.`);
  if (scope !== "user") requireElevation(session, "remove the product", subject);

  const removed: RemovedProduct[] = [];
  // A user's hive has one view of this key.
  for (const view of scope === "user" ? ([64] as const) : ([64, 32] as const)) {
    const hive = scope === "user" ? session.user.hive : "HKLM";
    for (const entry of await entriesIn(session, hive, view, options)) {
      if (session.native.fake?.get(FAKE_REMOVED, `${entry.key} (${view}-bit)`)) continue;
      if (entry.isMsi) {
        session.log(`${entry.name} is Windows Installer's, and is left to the Upgrade table.`);
      } else if (scope === "user" && !runsAsUser(session)) {
        session.warn(
          `${entry.name} is not removed: a command from a user's hive is never run as SYSTEM. ` +
            'The action needs as: "user", and that user must start setup.',
        );
      } else {
        const product = await remove(session, entry, options);
        if (product) removed.push(product);
      }
    }
  }
  return removed;
}
