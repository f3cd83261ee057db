import ignore from "ignore";
import { InputError, MachineError, type Session, type User } from "../../runtime/index.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { deleteAtLogon } from "./next-logon.js";
import { removeFolder, type Removal } from "./remove-folder.js";
import { isInSharedKey, parseFolder, parseUserKey } from "./targets.js";

/** Each is a process at logon. */
const LOGON_LIMIT = 50;

export interface RemoveAppDataOptions {
  /** Relative to Local, Roaming and LocalLow, with either slash. */
  folder: string;
  /** Whose data goes. Default: `"installing"`. */
  users?: "installing" | "all";
  /** Also removes the folder from ProgramData. */
  programData?: boolean;
  /** What stays, as `.gitignore` patterns relative to the folder, in any letter case. */
  keep?: readonly string[];
  /** Keys to remove from each user's hive, such as `Software\Acme\App`. */
  registry?: string | readonly string[];
}

function matcher(keep: readonly string[], names: readonly string[]): Removal["keeps"] {
  if (!Array.isArray(keep) || keep.some((pattern) => typeof pattern !== "string")) {
    throw new InputError('removeAppData: `keep` is an array of patterns, such as ["*.lic"].');
  }
  if (keep.length === 0) return undefined;
  const patterns = keep.map((pattern: string) =>
    pattern.replaceAll("\\", "/").replace(/^\.\//, "/").replace(/^#/, "\\#"),
  );
  // A pattern that starts with the folder's own path is taken both ways, which can only keep more.
  const start = `${names.join("/")}/`.toLowerCase();
  const inside = patterns
    .map((pattern) => pattern.replace(/^\//, ""))
    .filter((pattern) => pattern.toLowerCase().startsWith(start))
    .map((pattern) => `/${pattern.slice(start.length)}`);
  const kept = ignore({ allowRelativePaths: true }).add([...inside, ...patterns]);
  return (path) => kept.ignores(path);
}

/** One profile that cannot be reached must not keep the others from being cleaned. */
async function orSkip(session: Session, what: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof MachineError || error instanceof InputError)) throw error;
    session.warn(`${what} is skipped. ${error.message}`);
  }
}

async function removeKey({ registry }: Session, { hive }: User, key: string): Promise<void> {
  if (!(await registry.exists(`${hive}\\${key}`))) return;
  await registry.removeKey(`${hive}\\${key}`);
  const parents = isInSharedKey(key) ? [] : key.split("\\").slice(0, -1);
  for (; parents.length > 1; parents.pop()) {
    const parent = [hive, ...parents].join("\\");
    if ((await registry.keys(parent)).length + (await registry.values(parent)).length > 0) return;
    await registry.removeKey(parent);
  }
}

/**
 * Removes a product's data from Local, Roaming and LocalLow, at a true uninstall and at no other
 * event. A failed uninstall brings the data back.
 *
 * @example
 * export const action = customAction({ on: "uninstall" }, (session) =>
 *   removeAppData(session, { folder: "Acme/App", keep: ["*.lic"] }),
 * );
 */
export async function removeAppData(
  session: Session,
  options: RemoveAppDataOptions,
): Promise<void> {
  checkSession("removeAppData", session);
  warnOfUnknownOptions("removeAppData", session, options, [
    "folder",
    "users",
    "programData",
    "keep",
    "registry",
  ]);
  const {
    folder,
    users = "installing",
    programData,
    keep = [],
    registry = [],
    ...others
  } = { ...options };
  const names = parseFolder(folder);
  const keys = [registry].flat().map(parseUserKey);
  const keeps = matcher(keep, names);
  if (users !== "installing" && users !== "all") {
    throw new InputError(
      `removeAppData: \`users\` is ${JSON.stringify(users)}. Use "installing" or "all".`,
    );
  }
  if (session.event === "upgrade" || session.event === "replaced") {
    return session.log(`${folder} stays in AppData: this is an upgrade.`);
  }
  if (session.event !== "uninstall") {
    return session.warn(
      `removeAppData removes nothing at ${session.event}. Give its action on: "uninstall".`,
    );
  }
  const [stray] = Object.entries(others).find(([, value]) => Array.isArray(value)) ?? [];
  if (stray && keep.length === 0) {
    return session.warn(
      `${folder} stays in AppData, since ${stray} may list files to keep. Call that option keep.`,
    );
  }

  async function clean(root: string, user?: User): Promise<void> {
    const stuck: [string, MachineError][] = [];
    const onStuck: Removal["onStuck"] = (path, error) => stuck.push([path, error]);
    await orSkip(session, `${root}\\${names.join("\\")}`, () =>
      removeFolder({ session, keeps, onStuck }, root, names),
    );
    for (const [index, [path, error]] of stuck.entries()) {
      session.warn(error.message);
      if (!user || error.code !== "EBUSY" || index >= LOGON_LIMIT) continue;
      await orSkip(session, path, async () => {
        if ((await session.files.stat(path))?.kind !== "file") return;
        if (!(await deleteAtLogon(session, user, path))) return;
        session.log(`${path} is left for the user's next logon, such as after the next boot.`);
      });
    }
  }

  for (const user of users === "all" ? session.users() : [session.user]) {
    await orSkip(session, `The AppData of ${user.sid}`, async () => {
      const { localAppData, appData, localLow } = user.folders;
      for (const root of new Set([localAppData, appData, localLow])) await clean(root, user);
    });
    for (const key of keys) {
      await orSkip(session, `${user.hive}\\${key}`, () => removeKey(session, user, key));
    }
  }
  if (programData) await clean(session.folders.programData);
}
