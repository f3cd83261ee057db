/** Other installers' entries in Apps & features. */
import type { Session, View } from "../../runtime/index.js";
import { expand } from "../environment/variables.js";

const UNINSTALL = "Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall";

export interface Entry {
  key: string;
  view: View;
  name: string;
  version?: string;
  /** As UninstallString has it, with its variables filled in. */
  command?: string;
  isMsi: boolean;
}

function isNamed(shown: string, name: string | RegExp): boolean {
  return typeof name === "string"
    ? shown.toLowerCase() === name.toLowerCase()
    : shown.search(name) >= 0;
}

/** Those whose key is `code`, or whose DisplayName is `name`. */
export async function entriesIn(
  session: Session,
  hive: string,
  view: View,
  { code, name }: { code?: string; name?: string | RegExp },
): Promise<Entry[]> {
  const { registry } = session;
  const entries: Entry[] = [];
  for (const id of await registry.keys(`${hive}\\${UNINSTALL}`, { view })) {
    const key = `${hive}\\${UNINSTALL}\\${id}`;
    async function text(value: string): Promise<string | undefined> {
      const data = await registry.get(key, value, { view });
      return (typeof data === "string" && data.trim()) || undefined;
    }
    const shown = await text("DisplayName");
    if (id.toLowerCase() !== code?.toLowerCase() && !(name && shown && isNamed(shown, name)))
      continue;
    const given = await text("UninstallString");
    const command = given && (await expand(session, given));
    const isMsi =
      (await registry.get(key, "WindowsInstaller", { view })) === 1 ||
      /^(?:[^/]*[\\"])?msiexec\b/i.test(command ?? "");
    const version = await text("DisplayVersion");
    entries.push({ key, view, name: shown ?? id, version, command, isMsi });
  }
  return entries;
}

/** Many scripts leave the quotes off a path that has spaces. */
export function splitCommand(command: string): { program: string; args: string[] } | undefined {
  const [, quoted, bare, rest = ""] =
    /^(?:"([^"]+)"|([^"]+?\.exe)(?=\s|$))(.*)$/is.exec(command) ?? [];
  const program = quoted ?? bare;
  if (!program || !/^[a-z]:[\\/].*\.exe$/i.test(program)) return undefined;
  const args = rest.match(/(?:[^\s"]|"[^"]*")+/g) ?? [];
  return { program, args: args.map((arg) => arg.replaceAll('"', "")) };
}
