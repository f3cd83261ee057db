/** Opening a PKCS #12 file, which only Windows' own code does. */
import { parseCertificate, type Certificate } from "../../formats/certificate/certificate.js";
import { InputError, type Native } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { Memory, withMemory } from "../win32/memory.js";
import { errorText, lastCryptError } from "./errors.js";
import { keyPlaceOf, type KeyPlace } from "./private-key.js";
import * as crypt from "./wincrypt.js";

export interface Pfx {
  /** For errors. */
  name: string;
  bytes: Buffer;
  password: string;
  exportable: boolean;
}

export const wrongPassword = ({ name, password }: Pick<Pfx, "name" | "password">): InputError =>
  new InputError(
    password === ""
      ? `Cannot open ${name}: it has a password, and none was given. Give password.`
      : `Cannot open ${name}: the password is wrong, or this Windows lacks the file's cipher. Check the password.`,
  );

export function derOf(native: Native, context: number): Buffer {
  const memory = new Memory(native);
  const { pbCertEncoded, cbCertEncoded } = memory.readStructure(crypt.CERT_CONTEXT, context);
  return memory.read(pbCertEncoded, cbCertEncoded);
}

function eachIn<Result>(
  native: Native,
  { name, bytes, password }: Pfx,
  flags: number,
  read: (context: number) => Result,
): Result[] {
  const calls = callsOf(native, crypt.CERTIFICATE_CALLS);
  const store = withMemory(native, (memory) => {
    const data = { cbData: bytes.length, pbData: memory.bytes(bytes) };
    const blob = memory.structure(crypt.CRYPT_DATA_BLOB, data);
    const open = (given: string | null): number =>
      calls.PFXImportCertStore(blob, given, flags | crypt.CRYPT_MACHINE_KEYSET);
    // A file with no password was made with an empty one, or with none.
    const opened = open(password) || (password === "" && open(null));
    if (opened) return opened;
    const error = lastCryptError(native);
    if (error === crypt.ERROR_INVALID_PASSWORD) throw wrongPassword({ name, password });
    throw new InputError(
      `Cannot open ${name} (${errorText(error)}). Check the password, and that the file is whole.`,
    );
  });
  const results: Result[] = [];
  try {
    for (let context = 0; (context = calls.CertEnumCertificatesInStore(store, context));)
      results.push(read(context));
    return results;
  } finally {
    calls.CertCloseStore(store, 0);
  }
}

/** Its certificates. Nothing is kept on the machine. */
export function lookInto(native: Native, pfx: Pfx): (Certificate & { hasKey: boolean })[] {
  const get = callsOf(native, crypt.CERTIFICATE_CALLS).CertGetCertificateContextProperty;
  return eachIn(native, pfx, crypt.PKCS12_NO_PERSIST_KEY, (context) => {
    const der = derOf(native, context);
    const hasKey = !!get(context, crypt.CERT_KEY_CONTEXT_PROP_ID, 0, [0]);
    return { ...(parseCertificate(der) ?? { der, issuer: "", subject: "" }), hasKey };
  });
}

/** Keeps the private key of one of its certificates on the machine. */
export function importKey(native: Native, pfx: Pfx, der: Buffer): KeyPlace {
  const places = eachIn(native, pfx, pfx.exportable ? crypt.CRYPT_EXPORTABLE : 0, (context) =>
    derOf(native, context).equals(der) ? keyPlaceOf(native, context) : undefined,
  );
  const place = places.find((each) => each);
  if (place) return place;
  throw new InputError(`Windows has not kept the private key of ${pfx.name}. Export it again.`);
}
