/** Security identifiers, as text and as bytes (MS-DTYP 2.4.2). */

const SID_HEADER_SIZE = 8; // offsetof(SID, SubAuthority)
const SID_MAX_SUB_AUTHORITIES = 15;
export const SECURITY_MAX_SID_SIZE = 68;

/** The SID in its usual spelling, or undefined if the text is none. */
export function parseSid(text: string): string | undefined {
  if (!/^S-1(?:-\d{1,10}){2,}$/i.test(text)) return undefined;
  const parts = text.split("-").slice(2).map(Number);
  const fits = parts.length <= SID_MAX_SUB_AUTHORITIES + 1 && parts.every((n) => n <= 0xffff_ffff);
  return fits ? `S-1-${parts.join("-")}` : undefined;
}

export function sidBytes(sid: string): Buffer {
  const [authority = 0, ...parts] = sid.split("-").slice(2).map(Number);
  const bytes = Buffer.alloc(SID_HEADER_SIZE + 4 * parts.length);
  bytes[0] = 1;
  bytes[1] = parts.length;
  bytes.writeUIntBE(authority, 2, 6);
  parts.forEach((part, index) => bytes.writeUInt32LE(part, SID_HEADER_SIZE + 4 * index));
  return bytes;
}

/** From the first two bytes of a SID. */
export const sidSize = (start: Buffer): number => SID_HEADER_SIZE + 4 * start.readUInt8(1);

/** The SID at the start of `bytes`. */
export function sidText(bytes: Buffer): string {
  const parts = [bytes.readUIntBE(2, 6)];
  for (let at = SID_HEADER_SIZE; at < sidSize(bytes); at += 4) parts.push(bytes.readUInt32LE(at));
  return `S-1-${parts.join("-")}`;
}
