/** User rights, through the Local Security Authority. */
import { defineResource, InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { callsOf } from "../win32/dll.js";
import { requireElevation } from "../win32/errors.js";
import { sidOf, type AccountName } from "./account.js";
import { RIGHT_KIND, rightId } from "./fake-rights.js";
import { POLICY_CALLS, withPolicy } from "./policy.js";
import { logonRightNames, privilegeNames, spellingIn } from "./right-names.js";
import { sidBytes } from "./sid.js";

export const LSA_CALLS = {
  library: "advapi32.dll",
  functions: {
    LsaEnumerateAccountRights: "uint32_t(intptr_t, void *, _Out_ uintptr_t *, _Out_ uint32_t *)",
    LsaAddAccountRights: "uint32_t(intptr_t, void *, uintptr_t, uint32_t)",
    LsaRemoveAccountRights: "uint32_t(intptr_t, void *, uint8_t, uintptr_t, uint32_t)",
  },
} as const;
export const LSA_UNICODE_STRING = {
  Length: "uint16",
  MaximumLength: "uint16",
  Buffer: "pointer",
} as const;
export const POLICY_CREATE_ACCOUNT = 0x10;
export const POLICY_LOOKUP_NAMES = 0x800;
/** The account has no rights at all. */
const STATUS_OBJECT_NAME_NOT_FOUND = 0xc000_0034;

const PLAIN_NAMES = {
  logonAsService: "SeServiceLogonRight",
  logonAsBatch: "SeBatchLogonRight",
} as const;

/** `"logonAsService"`, `"logonAsBatch"`, or Windows' name, such as `"SeLockMemoryPrivilege"`. */
export type AccountRight = keyof typeof PLAIN_NAMES | `Se${string}`;

/** In Windows' own spelling. */
function nameOf(given: AccountRight, account: string): string {
  const name = Object.hasOwn(PLAIN_NAMES, given) ? PLAIN_NAMES[given as "logonAsBatch"] : given;
  const found = spellingIn([...logonRightNames(), ...privilegeNames()], name);
  if (found) return found;
  throw new InputError(
    `The right for ${account} is ${JSON.stringify(given)}, which Windows does not have. ` +
      'Give "logonAsService", "logonAsBatch", or a name such as "SeLockMemoryPrivilege".',
  );
}

function partsOf(id: string): [name: string, sid: Buffer] {
  const [name, sid] = id.split(" of ") as [string, string];
  return [name, sidBytes(sid)];
}

const right = defineResource<true>({
  kind: RIGHT_KIND,
  version: 1,
  needsWindows: true,
  ignoreCase: true,
  read({ native }, id) {
    const { LsaEnumerateAccountRights } = callsOf(native, LSA_CALLS);
    const [name, sid] = partsOf(id);
    const what = { verb: "read the right", subject: id, access: POLICY_LOOKUP_NAMES };
    return withPolicy(native, what, ({ handle, memory, check }) => {
      const [list, count] = [[0], [0]] as [[number], [number]];
      const status = LsaEnumerateAccountRights(handle, sid, list, count);
      if (status === STATUS_OBJECT_NAME_NOT_FOUND) return undefined;
      check(status);
      const held = Array.from({ length: count[0] }, (_, index) => {
        const text = memory.readStructure(LSA_UNICODE_STRING, list[0], index);
        return memory.read(text.Buffer, text.Length).toString("utf16le").toUpperCase();
      });
      if (list[0]) callsOf(native, POLICY_CALLS).LsaFreeMemory(list[0]);
      return held.includes(name.toUpperCase()) || undefined;
    });
  },
  write({ native }, id, state) {
    const { LsaAddAccountRights, LsaRemoveAccountRights } = callsOf(native, LSA_CALLS);
    const access = POLICY_LOOKUP_NAMES | POLICY_CREATE_ACCOUNT;
    const [name, sid] = partsOf(id);
    const verb = state ? "grant the right" : "take back the right";
    withPolicy(native, { verb, subject: id, access }, ({ handle, memory, check }) => {
      const text = memory.structure(LSA_UNICODE_STRING, {
        Length: 2 * name.length,
        MaximumLength: 2 * name.length + 2,
        Buffer: memory.text(name),
      });
      if (state) check(LsaAddAccountRights(handle, sid, text, 1));
      else check(LsaRemoveAccountRights(handle, sid, 0, text, 1));
    });
  },
});

/**
 * Gives an account user rights. Rollback and uninstall take back those that it did not have before.
 *
 * @example
 * await grantRight(session, session.data.account, "logonAsService");
 */
export async function grantRight(
  session: Session,
  account: AccountName,
  rights: AccountRight | readonly AccountRight[],
): Promise<void> {
  checkSession("grantRight", session);
  const names = [rights].flat().map((each) => nameOf(each, account));
  const sid = sidOf(session, account, "The account of grantRight");
  requireElevation(session, "grant a right to", account);
  for (const name of names) await right.set(session, rightId(name, sid), true);
}
