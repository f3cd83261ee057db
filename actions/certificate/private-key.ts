/** A certificate's private key, which Windows keeps apart from it, in a file. */
import type { Native, Session } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { withMemory } from "../win32/memory.js";
import * as crypt from "./wincrypt.js";

/** Where the key is. It holds nothing of the key itself. */
export interface KeyPlace {
  container: string;
  provider: string;
  /** 0 for CNG, or else a CryptoAPI provider's type. */
  type: number;
  flags: number;
  spec: number;
}

/** Below ProgramData. */
export const KEY_FOLDERS = [
  "Microsoft\\Crypto\\RSA\\MachineKeys",
  "Microsoft\\Crypto\\Keys",
  "Microsoft\\Crypto\\DSS\\MachineKeys",
];
const NAME_SIZE = 1024;

export function keyPlaceOf(native: Native, context: number): KeyPlace | undefined {
  const get = callsOf(native, crypt.CERTIFICATE_CALLS).CertGetCertificateContextProperty;
  const [property, size] = [crypt.CERT_KEY_PROV_INFO_PROP_ID, [0] as [number]];
  if (!get(context, property, 0, size)) return undefined;
  return withMemory(native, (memory) => {
    const address = memory.allocate(size[0]);
    if (!get(context, property, address, size)) return undefined;
    const info = memory.readStructure(crypt.CRYPT_KEY_PROV_INFO, address);
    return {
      container: memory.readText(info.pwszContainerName),
      provider: memory.readText(info.pwszProvName),
      type: info.dwProvType,
      flags: info.dwFlags,
      spec: info.dwKeySpec,
    };
  });
}

function cngFileName(native: Native, { container, provider, spec }: KeyPlace): string | undefined {
  const calls = callsOf(native, crypt.NCRYPT_CALLS);
  const [store, key, size] = [[0], [0], [0]] as [[number], [number], [number]];
  const name = Buffer.alloc(NAME_SIZE);
  const flags = crypt.NCRYPT_MACHINE_KEY_FLAG | crypt.NCRYPT_SILENT_FLAG;
  // A certificate may say CERT_NCRYPT_KEY_SPEC, which NCryptOpenKey does not take.
  const legacySpec = spec <= crypt.AT_SIGNATURE ? spec : 0;
  const status =
    calls.NCryptOpenStorageProvider(store, provider || null, 0) ||
    calls.NCryptOpenKey(store[0], key, container, legacySpec, flags) ||
    calls.NCryptGetProperty(key[0], crypt.NCRYPT_UNIQUE_NAME_PROPERTY, name, name.length, size, 0);
  for (const [handle] of [key, store]) if (handle) calls.NCryptFreeObject(handle);
  return status === 0 ? name.toString("utf16le").split("\0", 1)[0] : undefined;
}

function capiFileName(native: Native, { container, provider, type }: KeyPlace): string | undefined {
  const calls = callsOf(native, crypt.PROVIDER_CALLS);
  const [opened, name] = [[0] as [number], Buffer.alloc(NAME_SIZE)];
  const flags = crypt.CRYPT_MACHINE_KEYSET | crypt.CRYPT_SILENT;
  if (!calls.CryptAcquireContextW(opened, container, provider || null, type, flags))
    return undefined;
  const [handle] = opened;
  const isKnown = calls.CryptGetProvParam(
    handle,
    crypt.PP_UNIQUE_CONTAINER,
    name,
    [name.length],
    0,
  );
  calls.CryptReleaseContext(handle, 0);
  return isKnown ? name.toString("latin1").split("\0", 1)[0] : undefined;
}

/** Undefined for a key that is gone, or is kept elsewhere, as in a TPM. */
export async function keyFileOf(session: Session, place: KeyPlace): Promise<string | undefined> {
  const name = (place.type === 0 ? cngFileName : capiFileName)(session.native, place);
  if (!name || !/^[\w-]+$/.test(name)) return undefined;
  for (const folder of KEY_FOLDERS) {
    const path = `${session.folders.programData}\\${folder}\\${name}`;
    if (await session.files.exists(path)) return session.files.resolve(path);
  }
  return undefined;
}

/** As a file, so that a failed uninstall puts it back. Windows could not make it again. */
export async function removeKey(session: Session, place: KeyPlace): Promise<void> {
  const file = await keyFileOf(session, place);
  if (file) await session.files.remove(file);
  else session.log(`The private key ${place.container} is in no file, and is not removed.`);
}
