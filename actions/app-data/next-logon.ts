/**
 * Windows' own list of deletions for the next boot is carried out by SYSTEM, through any link that
 * a user has put in the path by then. An entry in the user's RunOnce key has only that user's
 * rights, and a failed uninstall takes it back with every other value.
 */
import { createHash } from "node:crypto";
import type { Session, User } from "../../runtime/index.js";

const RUN_ONCE = "Software\\Microsoft\\Windows\\CurrentVersion\\RunOnce";
const DELETE = "%SystemRoot%\\System32\\rundll32.exe advpack.dll,DelNodeRunDLL32";
/** Windows skips a longer RunOnce command. */
const COMMAND_LIMIT = 259;

/** False for a path that the command cannot carry. */
export async function deleteAtLogon(session: Session, user: User, file: string): Promise<boolean> {
  const command = `${DELETE} "${file}"`;
  if (command.length > COMMAND_LIMIT || file.includes("%")) return false;
  const name = `Cleanup ${createHash("sha256").update(file).digest("hex").slice(0, 16)}`;
  await session.registry.set(`${user.hive}\\${RUN_ONCE}`, name, command, { type: "REG_EXPAND_SZ" });
  return true;
}
