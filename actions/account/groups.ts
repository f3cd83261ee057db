/** The members of local groups. Both sides are named by SID, which holds in every language. */
import { defineResource, InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { callsOf } from "../win32/dll.js";
import { requireElevation, win32Error } from "../win32/errors.js";
import { withMemory } from "../win32/memory.js";
import { serviceIn, sidOf, type AccountName } from "./account.js";
import { directoryOf } from "./directory.js";
import { MEMBERSHIP_KIND, membershipId } from "./fake-rights.js";
import { readSid } from "./own-sid.js";
import { sidBytes } from "./sid.js";

export const GROUP_CALLS = {
  library: "netapi32.dll",
  functions: {
    NetLocalGroupGetMembers:
      "uint32_t(str16, str16, uint32_t, _Out_ uintptr_t *, uint32_t, _Out_ uint32_t *, _Out_ uint32_t *, void *)",
    NetLocalGroupAddMembers: "uint32_t(str16, str16, uint32_t, uintptr_t, uint32_t)",
    NetLocalGroupDelMembers: "uint32_t(str16, str16, uint32_t, uintptr_t, uint32_t)",
    NetApiBufferFree: "uint32_t(uintptr_t)",
  },
} as const;
export const LOCALGROUP_MEMBERS_INFO_0 = { lgrmi0_sid: "pointer" } as const;
export const MAX_PREFERRED_LENGTH = 0xffff_ffff;
export const ERROR_NOT_SUPPORTED = 50;
export const ERROR_MEMBER_NOT_IN_ALIAS = 1377;
export const ERROR_MEMBER_IN_ALIAS = 1378;
export const ERROR_NO_SUCH_MEMBER = 1387;
export const ERROR_INVALID_MEMBER = 1388;

const HINTS: Readonly<Record<number, string>> = {
  [ERROR_NOT_SUPPORTED]: "a read-only domain controller changes no groups",
  [ERROR_NO_SUCH_MEMBER]: "the account does not exist; a service's own comes with the service",
  [ERROR_INVALID_MEMBER]: "that kind of account cannot be a member",
};

const refusal = (id: string, error: number): Error =>
  win32Error("change the membership of", id, error, HINTS[error]);

/** The group's name in this computer's language is undefined once the group is gone. */
function partsOf(session: Session, id: string): [sid: string, group: string | undefined] {
  const [sid, group] = id.split(" in ") as [string, string];
  return [sid, directoryOf(session).describe(group)?.name];
}

const membership = defineResource<true>({
  kind: MEMBERSHIP_KIND,
  version: 1,
  needsWindows: true,
  ignoreCase: true,
  read(session, id) {
    const { NetLocalGroupGetMembers: list, NetApiBufferFree } = callsOf(
      session.native,
      GROUP_CALLS,
    );
    const [sid, group] = partsOf(session, id);
    if (!group) return undefined;
    const [items, count] = [[0], [0]] as [[number], [number]];
    const error = list(null, group, 0, items, MAX_PREFERRED_LENGTH, count, [0], null);
    if (error) throw win32Error("list the members of", group, error);
    const members = withMemory(session.native, (memory) =>
      Array.from({ length: count[0] }, (_, index) =>
        readSid(
          memory,
          memory.readStructure(LOCALGROUP_MEMBERS_INFO_0, items[0], index).lgrmi0_sid,
        ),
      ),
    );
    if (items[0]) NetApiBufferFree(items[0]);
    return members.includes(sid) || undefined;
  },
  write(session, id, state) {
    const calls = callsOf(session.native, GROUP_CALLS);
    const [sid, group] = partsOf(session, id);
    if (!group) return;
    const change = state ? calls.NetLocalGroupAddMembers : calls.NetLocalGroupDelMembers;
    const error = withMemory(session.native, (memory) => {
      const member = { lgrmi0_sid: memory.bytes(sidBytes(sid)) };
      return change(null, group, 0, memory.structure(LOCALGROUP_MEMBERS_INFO_0, member), 1);
    });
    if (error && error !== (state ? ERROR_MEMBER_IN_ALIAS : ERROR_MEMBER_NOT_IN_ALIAS))
      throw refusal(id, error);
  },
});

/**
 * Makes an account a member of a local group. Rollback and uninstall take it out again, unless it
 * was a member before.
 *
 * @example
 * await addToGroup(session, "NT SERVICE\\Acme", "performanceMonitorUsers");
 */
export async function addToGroup(
  session: Session,
  account: AccountName,
  group: AccountName,
): Promise<void> {
  checkSession("addToGroup", session);
  const sid = sidOf(session, account, "The account of addToGroup");
  const groupSid = sidOf(session, group, "The group of addToGroup");
  const directory = directoryOf(session);
  const known = directory.describe(groupSid);
  // The calls take a bare name, so a domain local group would stand for a local one of that name.
  if (known?.kind !== "localGroup" || !directory.isLocal(known)) {
    throw new InputError(
      `The group of addToGroup is "${group}", which is no local group of this computer. ` +
        'Give the account first, and then a group such as "performanceMonitorUsers".',
    );
  }
  requireElevation(session, "change the members of", group);
  const id = membershipId(sid, groupSid);
  const { fake } = session.native;
  if (fake) {
    const [service, kind] = [serviceIn(account), directory.describe(sid)?.kind];
    if (kind === "localGroup") throw refusal(id, ERROR_INVALID_MEMBER);
    if (!kind && !(service && fake.get("msi-actions.service", service)))
      throw refusal(id, ERROR_NO_SUCH_MEMBER);
  }
  await membership.set(session, id, true);
}
