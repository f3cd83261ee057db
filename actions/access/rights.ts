import { CREATOR_OWNER } from "../account/well-known.js";
import * as List from "./descriptor.js";

export type Kind = "file" | "folder" | "key";

/** Each includes those before it. `"read"` lets a program run, and `"modify"` adds deleting. */
export type AccessRights = "read" | "write" | "modify" | "full";

export const FILE_MASKS = { read: 0x12_00a9, write: 0x12_01bf, modify: 0x13_01bf, full: 0x1f_01ff };
export const KEY_MASKS = { read: 0x2_0019, write: 0x2_001f, modify: 0x3_001f, full: 0xf_003f };
const GENERIC_READING = 0xa010_0000; // GENERIC_READ | GENERIC_EXECUTE | SYNCHRONIZE

export const masksOf = (kind: Kind): Record<AccessRights, number> =>
  kind === "key" ? KEY_MASKS : FILE_MASKS;

export const mayChange = (kind: Kind, mask: number): boolean =>
  (mask & ~(masksOf(kind).read | GENERIC_READING)) !== 0;

/** It also holds for all that a folder or key has in it. */
export function allowing(kind: Kind, sid: string, mask: number): List.Entry {
  const below = {
    file: 0,
    folder: List.OBJECT_INHERIT_ACE | List.CONTAINER_INHERIT_ACE,
    key: List.CONTAINER_INHERIT_ACE,
  }[kind];
  // It stands for whoever makes something in there, and means nothing on the folder itself.
  const flags = below && sid === CREATOR_OWNER ? below | List.INHERIT_ONLY_ACE : below;
  return { type: List.ACCESS_ALLOWED_ACE_TYPE, flags, mask, sid };
}
