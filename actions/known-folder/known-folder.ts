import { win32 } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";

const CURRENT_VERSION = "HKLM\\Software\\Microsoft\\Windows\\CurrentVersion";
const GUID = /^\{?([\da-f]{8})-([\da-f]{4})-([\da-f]{4})-([\da-f]{4})-([\da-f]{12})\}?$/i;
const KF_FLAG_DONT_VERIFY = 0x4000;

type Finder = (session: Session) => string | Promise<string>;

const windows: Finder = async ({ registry }) =>
  String(await registry.get("HKLM\\Software\\Microsoft\\Windows NT\\CurrentVersion", "SystemRoot"));
const inWindows =
  (name: string): Finder =>
  async (session) =>
    `${await windows(session)}\\${name}`;
const setting =
  (name: string, usual: string): Finder =>
  async (session) =>
    String(
      (await session.registry.get(CURRENT_VERSION, name)) ??
        // 32-bit Windows has one folder for both.
        (await session.registry.get(CURRENT_VERSION, name.replace(" (x86)", ""))) ??
        win32.join(await windows(session), "..", usual),
    );

/** By their FOLDERID_ names. A user's folders are the installing user's, even under SYSTEM. */
const FOLDERS = {
  Windows: windows,
  System: inWindows("System32"),
  Fonts: inWindows("Fonts"),
  ProgramFiles: setting("ProgramFilesDir", "Program Files"),
  ProgramFilesX86: setting("ProgramFilesDir (x86)", "Program Files (x86)"),
  ProgramFilesCommon: setting("CommonFilesDir", "Program Files\\Common Files"),
  ProgramFilesCommonX86: setting("CommonFilesDir (x86)", "Program Files (x86)\\Common Files"),
  ProgramData: ({ folders }) => folders.programData,
  PublicDesktop: ({ folders }) => folders.desktop,
  PublicDocuments: ({ folders }) => folders.documents,
  CommonStartMenu: ({ folders }) => folders.startMenu,
  CommonPrograms: ({ folders }) => folders.programs,
  CommonStartup: ({ folders }) => folders.startup,
  Profile: ({ user }) => user.folders.profile,
  Desktop: ({ user }) => user.folders.desktop,
  Documents: ({ user }) => user.folders.documents,
  Downloads: ({ user }) => user.folders.downloads,
  LocalAppData: ({ user }) => user.folders.localAppData,
  LocalAppDataLow: ({ user }) => user.folders.localLow,
  RoamingAppData: ({ user }) => user.folders.appData,
  StartMenu: ({ user }) => user.folders.startMenu,
  Programs: ({ user }) => user.folders.programs,
  Startup: ({ user }) => user.folders.startup,
} satisfies Record<string, Finder>;

export type KnownFolderId = keyof typeof FOLDERS;

function askShell({ native }: Session, id: string, parts: string[]): string {
  const bytes = Buffer.concat(
    parts.map((hex, index) =>
      index < 3 ? Buffer.from(hex, "hex").reverse() : Buffer.from(hex, "hex"),
    ),
  );
  const get = native.declare<[Buffer, number, number, [string | null]]>(
    "shell32.dll",
    "int32_t __stdcall SHGetKnownFolderPath(void *, uint32_t, intptr_t, _Out_ str16 *)",
  );
  // koffi copies the text and keeps no pointer to free, so these few bytes go with the host.
  const path: [string | null] = [null];
  if (get(bytes, KF_FLAG_DONT_VERIFY, 0, path) < 0 || !path[0]) {
    throw new InputError(`Windows knows no folder ${id}. Check the KNOWNFOLDERID.`);
  }
  if (!/\\config\\systemprofile\b/i.test(path[0])) return path[0];
  throw new InputError(
    `${id} is a user's folder, and this is SYSTEM's. Run the action as: "user".`,
  );
}

/**
 * A known folder, by its FOLDERID_ name or its GUID. Never build such a path from English names.
 *
 * @example
 * const addIns = join(await knownFolder(session, "Documents"), "Acme", "Add-ins");
 */
export async function knownFolder(
  session: Session,
  id: KnownFolderId | (string & {}),
): Promise<string> {
  checkSession("knownFolder", session);
  const name = id.replace(/^FOLDERID_/, "");
  if (Object.hasOwn(FOLDERS, name)) return FOLDERS[name as KnownFolderId](session);
  const parts = GUID.exec(id)?.slice(1);
  if (parts) return askShell(session, id, parts);
  throw new InputError(
    `${JSON.stringify(id)} is no known folder. Give a GUID, or one of ${Object.keys(FOLDERS).join(", ")}.`,
  );
}
