/** An owner and an access list, as JSON and as a self-relative security descriptor (MS-DTYP 2.4.6). */
import { sidBytes, sidSize, sidText } from "../account/sid.js";

export const OBJECT_INHERIT_ACE = 0x1;
export const CONTAINER_INHERIT_ACE = 0x2;
export const INHERIT_ONLY_ACE = 0x8;
export const INHERITED_ACE = 0x10;
export const ACCESS_ALLOWED_ACE_TYPE = 0;
export const ACCESS_DENIED_ACE_TYPE = 1;
export const SE_DACL_PRESENT = 0x4;
export const SE_DACL_AUTO_INHERIT_REQ = 0x100;
export const SE_DACL_AUTO_INHERITED = 0x400;
export const SE_DACL_PROTECTED = 0x1000;
export const SE_SELF_RELATIVE = 0x8000;
export const ACL_REVISION = 2;
export const ACL_REVISION_DS = 4;

const HEADER_SIZE = 20; // sizeof(SECURITY_DESCRIPTOR_RELATIVE)
const CONTROL = 2; // offsetof(SECURITY_DESCRIPTOR_RELATIVE, Control)
const OWNER = 4; // offsetof(SECURITY_DESCRIPTOR_RELATIVE, Owner)
const GROUP = 8; // offsetof(SECURITY_DESCRIPTOR_RELATIVE, Group)
const DACL = 16; // offsetof(SECURITY_DESCRIPTOR_RELATIVE, Dacl)
const ACL_HEADER_SIZE = 8; // sizeof(ACL)
const ACE_HEADER_SIZE = 8; // offsetof(ACCESS_ALLOWED_ACE, SidStart)

export interface Entry {
  type: number;
  flags: number;
  mask: number;
  /** Of an entry that plainly allows or denies. */
  sid?: string;
  /** What any other entry has after its mask, in hexadecimal. */
  rest?: string;
}

export interface Descriptor {
  owner?: string;
  group?: string;
  /** Whether it takes entries from its parent. */
  inherit: boolean;
  autoInherited?: boolean;
  /** With null there is no list, and everyone may do everything. */
  entries: Entry[] | null;
}

export const isOwn = ({ flags }: Entry): boolean => !(flags & INHERITED_ACE);
export const isAllowing = ({ type }: Entry): boolean => type === ACCESS_ALLOWED_ACE_TYPE;

export const isSameEntry = (a: Entry, b: Entry): boolean =>
  (["type", "flags", "mask", "sid", "rest"] as const).every((key) => a[key] === b[key]);

function entriesIn(list: Buffer): Entry[] {
  let at = ACL_HEADER_SIZE;
  return Array.from({ length: list.readUInt16LE(4) }, () => {
    const bytes = list.subarray(at, (at += list.readUInt16LE(at + 2)));
    const head = { type: bytes[0]!, flags: bytes[1]!, mask: bytes.readUInt32LE(4) };
    const body = bytes.subarray(ACE_HEADER_SIZE);
    return head.type <= ACCESS_DENIED_ACE_TYPE
      ? { ...head, sid: sidText(body.subarray(0, sidSize(body))) }
      : { ...head, rest: body.toString("hex") };
  });
}

export function parseDescriptor(bytes: Buffer): Descriptor {
  const control = bytes.readUInt16LE(CONTROL);
  const list = bytes.readUInt32LE(DACL);
  const sidAt = (offset: number) => (offset ? sidText(bytes.subarray(offset)) : undefined);
  return {
    owner: sidAt(bytes.readUInt32LE(OWNER)),
    group: sidAt(bytes.readUInt32LE(GROUP)),
    inherit: !(control & SE_DACL_PROTECTED),
    autoInherited: !!(control & SE_DACL_AUTO_INHERITED) || undefined,
    entries: list && control & SE_DACL_PRESENT ? entriesIn(bytes.subarray(list)) : null,
  };
}

export function listBytes(entries: readonly Entry[]): Buffer {
  const parts = entries.map(({ type, flags, mask, sid, rest = "" }) => {
    const body = sid ? sidBytes(sid) : Buffer.from(rest, "hex");
    const bytes = Buffer.concat([Buffer.from([type, flags, 0, 0, 0, 0, 0, 0]), body]);
    bytes.writeUInt16LE(bytes.length, 2);
    bytes.writeUInt32LE(mask, 4);
    return bytes;
  });
  const list = Buffer.concat([Buffer.alloc(ACL_HEADER_SIZE), ...parts]);
  list[0] = entries.every(({ sid }) => sid) ? ACL_REVISION : ACL_REVISION_DS;
  list.writeUInt16LE(list.length, 2);
  list.writeUInt16LE(entries.length, 4);
  return list;
}

/** To be set as it is: Windows drops the auto-inherited flag unless it is also requested. */
export function descriptorBytes(descriptor: Descriptor): Buffer {
  const { owner, group, inherit, autoInherited, entries } = descriptor;
  let bytes = Buffer.alloc(HEADER_SIZE);
  const automatic = autoInherited ? SE_DACL_AUTO_INHERITED | SE_DACL_AUTO_INHERIT_REQ : 0;
  bytes[0] = 1;
  bytes.writeUInt16LE(
    SE_SELF_RELATIVE | SE_DACL_PRESENT | automatic | (inherit ? 0 : SE_DACL_PROTECTED),
    CONTROL,
  );
  const append = (field: number, part: Buffer): void => {
    bytes.writeUInt32LE(bytes.length, field);
    bytes = Buffer.concat([bytes, part]);
  };
  if (owner) append(OWNER, sidBytes(owner));
  if (group) append(GROUP, sidBytes(group));
  if (entries) append(DACL, listBytes(entries));
  return bytes;
}
