/** A test's own access to the fake machine's owners and access lists, with no journal. */
import type { AccessRights } from "../../../actions/index.js";
import { InputError } from "../../../runtime/define/errors.js";
import type { Machine } from "../../../runtime/machine/machine.js";
import { fakeStatesOf } from "../../../runtime/session/native.js";
import { parseKey } from "../../../runtime/session/registry-key.js";
import type { KeyOptions } from "../../../runtime/session/registry.js";
import { ACCESS, isKey, VIEW_32 } from "../access.js";

/** Accounts are SIDs. */
export interface FakeAccess {
  owner: string;
  inherit: boolean;
  /** Its own entries. What it inherits is not worked out. */
  grants: { account: string; rights: AccessRights | number }[];
}

export interface FakeMachineAccess {
  get(pathOrKey: string, options?: KeyOptions): FakeAccess;
  /**
   * Changes the parts that are given.
   *
   * @example
   * machine.access.set("C:\\ProgramData\\Acme", { owner: machine.users[1].sid });
   */
  set(pathOrKey: string, access: Partial<FakeAccess>, options?: KeyOptions): void;
}

const isSid = (account: string): boolean => /^S-1-[\d-]+$/.test(account);

export function accessOf(machine: Machine): FakeMachineAccess {
  const states = fakeStatesOf(machine)!;
  const idOf = (given: string, options?: KeyOptions): string =>
    isKey(given)
      ? (options?.view === 32 ? VIEW_32 : "") + parseKey(given, machine)[0].path
      : machine.files.resolve(given);
  const get: FakeMachineAccess["get"] = (given, options) =>
    states.get(ACCESS, idOf(given, options)) ?? {
      owner: "S-1-5-32-544",
      inherit: true,
      grants: [],
    };
  return {
    get,
    set(given, access, options) {
      const wanted = { ...get(given, options), ...access };
      const { owner, grants } = wanted;
      if (
        !Array.isArray(grants) ||
        ![owner, ...grants.map(({ account }) => account)].every(isSid)
      ) {
        throw new InputError(
          `machine.access.set(${given}) takes SIDs, as in { owner: "S-1-5-18", ` +
            'grants: [{ account: "S-1-5-32-545", rights: "read" }] }.',
        );
      }
      states.set(ACCESS, idOf(given, options), wanted);
    },
  };
}
