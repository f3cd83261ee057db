import { join, win32 } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { type Audience, foldersOf, type ShortcutPlace } from "./places.js";

/** A larger file is no shortcut of ours, and is replaced unread. */
const READ_LIMIT = 1024 * 1024;

export interface ShortcutOptions {
  /** What the user reads: the file's name, without `.lnk`. */
  name: string;
  /** The full path of a program, a document or a folder. */
  target: string;
  /** `startMenu` is the Start menu's Programs folder. */
  place: ShortcutPlace;
  /** Default: `everyone` in an elevated action of a per-machine install, except for Quick Launch. */
  for?: Audience;
  /** A subfolder of the place, such as `Acme\Tools`. */
  folder?: string;
  /** A list is quoted for you. A string is the command line as it stands. */
  args?: string | readonly string[];
  /** An .ico, .exe or .dll file. Default: the target's own icon. */
  icon?: string | { file: string; index: number };
  /** Default: the target's folder. */
  workingFolder?: string;
  /** The tooltip. */
  description?: string;
}

/** As CommandLineToArgvW reads it: backslashes are doubled only before a quote. */
function quote(arg: string): string {
  if (/^[^\s"]+$/.test(arg)) return arg;
  return `"${arg.replace(/(?<!\\)\\+(?="|$)/g, "$&$&").replaceAll('"', '\\"')}"`;
}

function namesOf({ name, folder = "" }: ShortcutOptions): string[] {
  if (typeof name !== "string" || !name.trim() || /[\\/]/.test(name)) {
    throw new InputError(
      `${JSON.stringify(name)} is no name for a shortcut. Give one with no slash, and a subfolder as folder.`,
    );
  }
  const folders = folder.split(/[\\/]/);
  if (win32.isAbsolute(folder) || folders.includes("..")) {
    throw new InputError(
      `The folder ${folder} of the shortcut ${name} is outside its place. Give a subfolder, such as Acme\\Tools.`,
    );
  }
  return [...folders, `${name.replace(/\.lnk$/i, "")}.lnk`];
}

/**
 * Makes a shortcut, which rollback and uninstall take away. One that is right already is left alone.
 *
 * @example
 * await createShortcut(session, { name: "Acme", target: session.data.exe, place: "desktop" });
 */
export async function createShortcut(session: Session, options: ShortcutOptions): Promise<void> {
  checkSession("createShortcut", session);
  warnOfUnknownOptions("createShortcut", session, options, [
    "name",
    "target",
    "place",
    "for",
    "folder",
    "args",
    "icon",
    "workingFolder",
    "description",
  ]);
  const { target, args = [], icon, workingFolder, description } = options;
  const names = namesOf(options);
  if (!target || typeof target !== "string") {
    throw new InputError(`The shortcut ${options.name} has no target. Give a full path.`);
  }
  // The registry and WScript.Shell write an icon as "app.exe,1".
  const [, file, index] = (typeof icon === "string" && /^(.+\.\w+),(-?\d+)$/.exec(icon)) || [];
  const picture = file ? { file, index: Number(index) } : icon;
  const link = {
    target,
    args: typeof args === "string" ? args : args.map(quote).join(" "),
    workingFolder: workingFolder ?? win32.dirname(target),
    description,
    ...(typeof picture === "object"
      ? { icon: picture.file, iconIndex: picture.index }
      : { icon: picture }),
  };
  for (const folder of foldersOf(session, options.place, options.for)) {
    const path = join(folder, ...names);
    await session.operation({ name: "createShortcut", subject: path }, async () => {
      const found = await session.files.stat(path);
      const isReadable = found?.kind === "file" && found.size <= READ_LIMIT;
      const existing = isReadable ? await session.files.read(path) : undefined;
      // Equal bytes are written too: that changes nothing, and renews the claim.
      await session.files.write(path, session.shell.linkBytes(link, existing));
    });
  }
}
