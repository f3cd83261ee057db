/** Reading and writing a whole descriptor, on Windows and on the fake machine. */
import { MachineError, type FakeStates, type Session } from "../../runtime/index.js";
import { sidBytes } from "../account/sid.js";
import { ADMINISTRATORS } from "../account/well-known.js";
import { isWithin } from "../options/path.js";
import { callsOf } from "../win32/dll.js";
import { requireElevation, win32Error } from "../win32/errors.js";
import { unpack } from "../win32/layout.js";
import { withPrivilege } from "../win32/privilege.js";
import { descriptorBytes, isOwn, listBytes, parseDescriptor } from "./descriptor.js";
import type { Descriptor } from "./descriptor.js";
import { allowing, masksOf, type AccessRights, type Kind } from "./rights.js";
import { isKey, keyOf, withHandle } from "./target.js";

export const ACCESS_KIND = "msi-actions.access";

export const ACCESS_CALLS = {
  library: "advapi32.dll",
  functions: {
    GetKernelObjectSecurity: "int(intptr_t, uint32_t, void *, uint32_t, _Out_ uint32_t *)",
    SetKernelObjectSecurity: "int(intptr_t, uint32_t, void *)",
    SetSecurityInfo: "uint32_t(intptr_t, int, uint32_t, void *, void *, void *, void *)",
  },
} as const;
export const FILE_CALLS = {
  library: "kernel32.dll",
  functions: { GetFileInformationByHandle: "int(intptr_t, void *)" },
} as const;
export const BY_HANDLE_FILE_INFORMATION = {
  dwFileAttributes: "uint32",
  ftCreationTime: 8,
  ftLastAccessTime: 8,
  ftLastWriteTime: 8,
  dwVolumeSerialNumber: "uint32",
  nFileSizeHigh: "uint32",
  nFileSizeLow: "uint32",
  nNumberOfLinks: "uint32",
  nFileIndexHigh: "uint32",
  nFileIndexLow: "uint32",
} as const;

export const READ_CONTROL = 0x2_0000;
export const WRITE_DAC = 0x4_0000;
export const WRITE_OWNER = 0x8_0000;
export const KEY_READ = 0x2_0019;
export const OWNER_SECURITY_INFORMATION = 0x1;
export const GROUP_SECURITY_INFORMATION = 0x2;
export const DACL_SECURITY_INFORMATION = 0x4;
export const PROTECTED_DACL_SECURITY_INFORMATION = 0x8000_0000;
export const UNPROTECTED_DACL_SECURITY_INFORMATION = 0x2000_0000;
export const SE_FILE_OBJECT = 1;
export const SE_REGISTRY_KEY = 4;
const ERROR_INSUFFICIENT_BUFFER = 122;
const ALL_PARTS =
  OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
const USUAL_SIZE = 2048;
const VERB = "change the access to";
const NO_LISTS = "its volume keeps no access lists";
const HINTS: Readonly<Record<number, string>> = {
  1: NO_LISTS, // ERROR_INVALID_FUNCTION
  50: NO_LISTS, // ERROR_NOT_SUPPORTED
  1307: "naming another owner takes SeRestorePrivilege, which setup lacks here", // ERROR_INVALID_OWNER
};

export type Found = Descriptor & { kind: Kind };
/** With `inheritsAnew`, Windows works out the inherited entries. Without it, all is set as it is. */
export type Wanted = Descriptor & { inheritsAnew?: boolean };

/** These open a file whose list shuts out SYSTEM too, and allow any owner. */
const asBackup = <Result>({ native, elevated }: Session, work: () => Result): Result =>
  elevated
    ? withPrivilege(native, "SeBackupPrivilege", () =>
        withPrivilege(native, "SeRestorePrivilege", work),
      )
    : work();

function descriptorOf({ native }: Session, target: string, handle: number): Descriptor {
  const { GetKernelObjectSecurity } = callsOf(native, ACCESS_CALLS);
  // It grows only on demand, since old file servers refuse room for the longest descriptor.
  for (const needed: [number] = [USUAL_SIZE]; ;) {
    const bytes = Buffer.alloc(needed[0]);
    if (GetKernelObjectSecurity(handle, ALL_PARTS, bytes, bytes.length, needed))
      return parseDescriptor(bytes);
    const error = native.lastError();
    if (error !== ERROR_INSUFFICIENT_BUFFER || needed[0] <= bytes.length)
      throw win32Error("read the access to", target, error, HINTS[error]);
  }
}

/** All the names of a file share one list, and a user can give a name to someone else's file. */
function refuseHardLink({ native }: Session, target: string, handle: number): void {
  const bytes = Buffer.alloc(64);
  if (!callsOf(native, FILE_CALLS).GetFileInformationByHandle(handle, bytes))
    throw win32Error(VERB, target, native.lastError());
  if (unpack(BY_HANDLE_FILE_INFORMATION, native.pointerSize, bytes).nNumberOfLinks > 1)
    throw new MachineError("ELOOP", VERB, target, "it is a hard link");
}

function writeReal(session: Session, target: string, wanted: Wanted, newOwner?: string): void {
  const { native } = session;
  const { SetSecurityInfo, SetKernelObjectSecurity } = callsOf(native, ACCESS_CALLS);
  // To pass entries on to subkeys, Windows lists them through our handle.
  const access = READ_CONTROL | WRITE_DAC | (newOwner ? WRITE_OWNER : 0);
  withHandle(session, target, access | (isKey(target) ? KEY_READ : 0), (handle, kind) => {
    if (kind === "file" && session.elevated) refuseHardLink(session, target, handle);
    const parts = DACL_SECURITY_INFORMATION | (newOwner ? OWNER_SECURITY_INFORMATION : 0);
    const protection = wanted.inherit
      ? UNPROTECTED_DACL_SECURITY_INFORMATION
      : PROTECTED_DACL_SECURITY_INFORMATION;
    const error = SetSecurityInfo(
      handle,
      kind === "key" ? SE_REGISTRY_KEY : SE_FILE_OBJECT,
      (parts | protection) >>> 0,
      newOwner ? sidBytes(newOwner) : null,
      null,
      wanted.entries && listBytes(wanted.entries),
      null,
    );
    if (error) throw win32Error(VERB, target, error, HINTS[error]);
    // That call has reached all that is below, and has also rewritten the flags and inherited entries.
    const now = descriptorOf(session, target, handle);
    const { entries, autoInherited } = wanted.inheritsAnew ? now : wanted;
    const exact = descriptorBytes({ ...wanted, entries, autoInherited });
    if (exact.equals(descriptorBytes(now))) return;
    const setExactly = (open: number, which: number): void => {
      if (!SetKernelObjectSecurity(open, which, exact))
        throw win32Error(VERB, target, native.lastError());
    };
    // Only Wine changes these unasked, for a key that had no descriptor of its own.
    if (now.owner === wanted.owner && now.group === wanted.group)
      setExactly(handle, DACL_SECURITY_INFORMATION);
    else withHandle(session, target, access | WRITE_OWNER, (open) => setExactly(open, ALL_PARTS));
  });
}

/** What the fake machine keeps of a file, folder or key. Accounts are SIDs. */
interface FakeAccess {
  owner: string;
  inherit: boolean;
  /** Its own entries. What it inherits is not worked out. */
  grants: { account: string; rights: AccessRights | number }[];
}

function readFake(fake: FakeStates, target: string, kind: Kind): Found {
  const kept = fake.get<Partial<FakeAccess>>(ACCESS_KIND, target) ?? {};
  const { owner = ADMINISTRATORS, inherit = true, grants = [] } = kept;
  const entries = grants.map(({ account, rights }) =>
    allowing(kind, account, typeof rights === "number" ? rights : masksOf(kind)[rights]),
  );
  return { kind, owner, inherit, entries };
}

function writeFake(session: Session, target: string, now: Found, wanted: Wanted): void {
  const { user, native } = session;
  const home = (): string =>
    now.kind === "key" ? user.hive : session.files.resolve(user.folders.profile);
  const isUsers = now.owner === user.sid || isWithin(keyOf(target).key, home());
  if (!isUsers) requireElevation(session, VERB, target);
  const names = Object.entries(masksOf(now.kind));
  const grants = (wanted.entries ?? []).filter(isOwn).map(({ sid, mask }) => ({
    account: sid,
    rights: names.find(([, other]) => other === mask)?.[0] ?? mask,
  }));
  const { owner, inherit } = wanted;
  const isUsual = owner === ADMINISTRATORS && inherit && grants.length === 0;
  native.fake!.set(ACCESS_KIND, target, isUsual ? undefined : { owner, inherit, grants });
}

/** Undefined if nothing is there. */
export function readDescriptor(session: Session, target: string): Found | undefined {
  const { fake } = session.native;
  if (fake) return withHandle(session, target, 0, (_, kind) => readFake(fake, target, kind));
  return asBackup(session, () =>
    withHandle(session, target, READ_CONTROL, (handle, kind) => ({
      ...descriptorOf(session, target, handle),
      kind,
    })),
  );
}

/** Does nothing if nothing is there. */
export function writeDescriptor(session: Session, target: string, wanted: Wanted): void {
  const now = readDescriptor(session, target);
  if (!now) return;
  if (session.native.fake) return writeFake(session, target, now, wanted);
  const newOwner = wanted.owner === now.owner ? undefined : wanted.owner;
  asBackup(session, () => writeReal(session, target, wanted, newOwner));
}
