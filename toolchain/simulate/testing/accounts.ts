/** A test's own access to the fake machine's accounts. */
import { InputError } from "../../../runtime/define/errors.js";
import type { FakeComputer } from "../../../runtime/machine/fake/index.js";
import { fakeStatesOf } from "../../../runtime/session/native.js";

const ACCOUNTS = "msi-actions.account";
const RIGHTS = "msi-actions.right";
const MEMBERSHIPS = "msi-actions.membership";
const FIRST_RID = 2001;

export interface FakeMachineAccounts {
  /**
   * Adds a local account, or with `DOMAIN\name` a domain's, and gives its SID.
   *
   * @example
   * const sid = machine.accounts.add("ACME\\backup", { password: "s3cret" });
   */
  add(
    name: string,
    options?: { password?: string; group?: boolean; rights?: string[]; groups?: string[] },
  ): string;
  /** Rights have Windows' names, such as `SeServiceLogonRight`. Groups are SIDs. */
  get(sid: string): { rights: string[]; groups: string[] };
}

export function accountsOf(computer: FakeComputer): FakeMachineAccounts {
  const states = fakeStatesOf(computer.machine("system"))!;
  return {
    add(given, { password, group, rights = [], groups = [] } = {}) {
      const plain = rights.find((right) => !right.startsWith("Se"));
      if (plain) {
        throw new InputError(
          `machine.accounts.add(${given}) has the right ${plain}. Give Windows' name, such as SeServiceLogonRight.`,
        );
      }
      const name = given.replace(/^\.\\/, "");
      const sid =
        states.get<{ sid: string }>(ACCOUNTS, name)?.sid ??
        computer.users.find((user) => user.name.toUpperCase() === name.toUpperCase())?.sid ??
        `S-1-5-21-1000-2000-3000-${FIRST_RID + states.ids(ACCOUNTS).length}`;
      const kind = !group ? "user" : name.includes("\\") ? "group" : "localGroup";
      states.set(ACCOUNTS, name, { sid, kind, password });
      for (const right of rights) states.set(RIGHTS, `${right} of ${sid}`, true);
      for (const other of groups) states.set(MEMBERSHIPS, `${sid} in ${other}`, true);
      return sid;
    },
    get(sid) {
      const pairs = (kind: string): string[][] =>
        states.ids(kind).map((id) => id.split(/ of | in /));
      return {
        rights: pairs(RIGHTS).flatMap(([right, holder]) => (holder === sid ? right! : [])),
        groups: pairs(MEMBERSHIPS).flatMap(([member, group]) => (member === sid ? group! : [])),
      };
    },
  };
}
