import { MachineError } from "../machine/machine-error.js";
import type { Machine } from "../machine/machine.js";
import {
  expandPath,
  profileFolders,
  readText,
  systemVariables,
  type Variables,
} from "../machine/profile-list.js";
import { isWithin } from "../machine/windows-path.js";

const CURRENT_VERSION = "Software\\Microsoft\\Windows\\CurrentVersion";
const SHELL_FOLDERS = `${CURRENT_VERSION}\\Explorer\\User Shell Folders`;
const ENVIRONMENT = "HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment";
const START_MENU = "Microsoft\\Windows\\Start Menu";

/** For each folder, its value in User Shell Folders and its usual place. */
const USER_FOLDERS = {
  localAppData: ["Local AppData", "AppData\\Local"],
  appData: ["AppData", "AppData\\Roaming"],
  localLow: ["{A520A1A4-1780-4FF6-BD18-167343C5AF16}", "AppData\\LocalLow"],
  desktop: ["Desktop", "Desktop"],
  documents: ["Personal", "Documents"],
  downloads: ["{374DE290-123F-4565-9164-39C4925E467B}", "Downloads"],
  startMenu: ["Start Menu", `AppData\\Roaming\\${START_MENU}`],
  programs: ["Programs", `AppData\\Roaming\\${START_MENU}\\Programs`],
  startup: ["Startup", `AppData\\Roaming\\${START_MENU}\\Programs\\Startup`],
} as const;
const COMMON_FOLDERS = {
  programData: ["Common AppData", "%ProgramData%"],
  desktop: ["Common Desktop", "%Public%\\Desktop"],
  documents: ["Common Documents", "%Public%\\Documents"],
  startMenu: ["Common Start Menu", `%ProgramData%\\${START_MENU}`],
  programs: ["Common Programs", `%ProgramData%\\${START_MENU}\\Programs`],
  startup: ["Common Startup", `%ProgramData%\\${START_MENU}\\Programs\\Startup`],
} as const;

/** Full paths with no last backslash. `programs` and `startup` are those of the Start menu. */
export type UserFolders = Readonly<Record<"profile" | keyof typeof USER_FOLDERS, string>>;
/** The folders that all users share. */
export type CommonFolders = Readonly<Record<keyof typeof COMMON_FOLDERS, string>>;

/** An object whose members are worked out when first read. */
function lazily<Name extends string, Spec>(
  specs: Record<Name, Spec>,
  find: (spec: Spec) => string,
): Record<Name, string> {
  const members = Object.entries<Spec>(specs).map(([name, spec]) => {
    let found: string | undefined;
    return [name, { enumerable: true, get: () => (found ??= find(spec)) }];
  });
  return Object.defineProperties({}, Object.fromEntries(members)) as Record<Name, string>;
}

export function commonFolders(machine: () => Machine): CommonFolders {
  return lazily<keyof CommonFolders, readonly [string, string]>(COMMON_FOLDERS, ([name, usual]) => {
    const { registry, files } = machine();
    const variables = systemVariables(registry);
    const set = expandPath(readText(registry, `HKLM\\${SHELL_FOLDERS}`, name), variables);
    return files.present(set ?? expandPath(usual, variables)!);
  });
}

/** Users write their own User Shell Folders, so an elevated action takes only what is theirs. */
function objectionTo(path: string, { files, registry }: Machine, sid: string): string | undefined {
  if (path.startsWith("\\\\")) return 'it is on a share, which needs as: "user"';
  const reserved = [
    "%SystemRoot%",
    "%ProgramData%",
    "%Public%",
    "%SystemDrive%\\Program Files",
    "%SystemDrive%\\Program Files (x86)",
  ].flatMap((folder) => expandPath(folder, systemVariables(registry)) ?? []);
  const clash = [...reserved, ...profileFolders(registry).values()].find(
    (folder) => isWithin(path, folder) || isWithin(folder, path),
  );
  if (clash) return `it overlaps ${clash}`;
  if (files.stat(path)?.kind !== "folder") return "it is no folder";
  // A volume that keeps no owners is open to every user.
  const { security } = files.describe(path);
  const isOwn = !security || /^O:(S-[\d-]+)/.exec(security)?.[1] === sid;
  return isOwn ? undefined : "the user does not own it";
}

export function userFolders(
  machine: () => Machine,
  { sid, profile, name }: { sid: string; profile: string; name(): string },
  warn: (text: string) => void,
): UserFolders {
  const warned = new Set<string>();

  function redirected(value: string): string | undefined {
    const { registry, privileged } = machine();
    const system = systemVariables(registry);
    const variables: Variables = (variable) => {
      if (variable === "USERPROFILE") return profile;
      if (variable === "USERNAME") return name();
      return (
        system(variable) ??
        readText(registry, `HKU\\${sid}\\Volatile Environment`, variable) ??
        readText(registry, `HKU\\${sid}\\Environment`, variable) ??
        readText(registry, ENVIRONMENT, variable)
      );
    };
    const text = readText(registry, `HKU\\${sid}\\${SHELL_FOLDERS}`, value);
    if (!text) return undefined;
    const path = expandPath(text, variables);
    if (path && (!privileged || isWithin(path, profile))) return path;
    const objection = path ? objectionTo(path, machine(), sid) : "it gives no full path";
    if (!objection) return path;
    warn(`${value} of ${profile} is redirected to ${text}, which is ignored: ${objection}.`);
    return undefined;
  }

  const folders = lazily<keyof typeof USER_FOLDERS, readonly [string, string]>(
    USER_FOLDERS,
    ([value, usual]) => {
      let path: string | undefined;
      try {
        path = redirected(value);
      } catch (error) {
        if (!(error instanceof MachineError)) throw error;
        if (!warned.has(error.message)) warn(`${error.message} The usual folder is taken.`);
        warned.add(error.message);
      }
      return machine().files.present(path ?? `${profile}\\${usual}`);
    },
  );
  return Object.assign(folders, { profile: machine().files.present(profile) });
}
