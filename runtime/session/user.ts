import type { Machine } from "../machine/machine.js";

export interface User {
  readonly sid: string;
  /**
   * The user's own registry, `HKU\<sid>`. Under SYSTEM, `HKCU` is SYSTEM's.
   *
   * @example
   * await session.registry.set(`${session.user.hive}\\Software\\Acme`, "Theme", "dark");
   */
  readonly hive: string;
}

export function findUser(machine: Machine, userSid: string): User {
  const sid = /^S-1(?:-\d+)+$/.test(userSid) ? userSid : machine.sid;
  return { sid, hive: `HKU\\${sid}` };
}
