/** A certificate in one of the machine's stores, as a resource. Its id is `STORE\THUMBPRINT`. */
import { defineResource, type Native, type Session } from "../../runtime/index.js";
import { DELETE_CALLS } from "../win32/deleting.js";
import { callsOf } from "../win32/dll.js";
import { withMemory } from "../win32/memory.js";
import { cryptError } from "./errors.js";
import { derOf, importKey, type Pfx } from "./pfx.js";
import { keyFileOf, keyPlaceOf, removeKey, type KeyPlace } from "./private-key.js";
import * as crypt from "./wincrypt.js";

export interface StoredCertificate {
  /** In Base64. */
  der: string;
  /** `true` asks for the key of the file that is being installed. */
  privateKey?: KeyPlace | true;
}

/** By id, while a call installs it. The record stores states, so a state cannot hold these. */
export const importing = new Map<string, Pfx>();

/** `work` gets the store, and the certificate's context or 0, which it must not free. */
function withCertificate<Result>(
  native: Native,
  id: string,
  work: (store: number, context: number) => Result,
): Result {
  const calls = callsOf(native, crypt.CERTIFICATE_CALLS);
  const [name, thumbprint] = id.split("\\") as [string, string];
  // The whole store would also show what Group Policy has put there, which is not ours to remove.
  const provider = crypt.CERT_STORE_PROV_SYSTEM_REGISTRY_W;
  const store = calls.CertOpenStore(provider, 0, 0, crypt.CERT_SYSTEM_STORE_LOCAL_MACHINE, name);
  if (!store) throw cryptError(native, "open the certificate store", name);
  const context = find(native, store, thumbprint);
  try {
    return work(store, context);
  } finally {
    if (context) calls.CertFreeCertificateContext(context);
    calls.CertCloseStore(store, 0);
  }
}

function find(native: Native, store: number, thumbprint: string): number {
  const { CertFindCertificateInStore } = callsOf(native, crypt.CERTIFICATE_CALLS);
  return withMemory(native, (memory) => {
    const hash = Buffer.from(thumbprint, "hex");
    const data = { cbData: hash.length, pbData: memory.bytes(hash) };
    const blob = memory.structure(crypt.CRYPT_DATA_BLOB, data);
    const [encoding, by] = [crypt.X509_ASN_ENCODING, crypt.CERT_FIND_SHA1_HASH];
    return CertFindCertificateInStore(store, encoding, 0, by, blob, 0);
  });
}

function check(native: Native, result: number, verb: string, id: string): void {
  if (!result) throw cryptError(native, `${verb} the certificate`, id);
}

function read({ native }: Session, id: string): StoredCertificate | undefined {
  return withCertificate(native, id, (_store, context) =>
    context
      ? { der: derOf(native, context).toString("base64"), privateKey: keyPlaceOf(native, context) }
      : undefined,
  );
}

/** One that is there is changed in place, and so keeps its other properties. */
function put(native: Native, id: string, der: Buffer, key: KeyPlace | undefined): void {
  const calls = callsOf(native, crypt.CERTIFICATE_CALLS);
  withCertificate(native, id, (store, context) => {
    if (context) return;
    const [encoding, how] = [crypt.X509_ASN_ENCODING, crypt.CERT_STORE_ADD_NEW];
    const added = calls.CertAddEncodedCertificateToStore(
      store,
      encoding,
      der,
      der.length,
      how,
      null,
    );
    check(native, added, "add", id);
  });
  withCertificate(native, id, (_store, context) =>
    withMemory(native, (memory) => {
      if (!key && !keyPlaceOf(native, context)) return;
      const info = key && {
        pwszContainerName: memory.text(key.container),
        pwszProvName: memory.text(key.provider || undefined),
        dwProvType: key.type,
        dwFlags: key.flags,
        dwKeySpec: key.spec,
      };
      const address = info ? memory.structure(crypt.CRYPT_KEY_PROV_INFO, info) : 0;
      const property = crypt.CERT_KEY_PROV_INFO_PROP_ID;
      const isSet = calls.CertSetCertificateContextProperty(context, property, 0, address);
      check(native, isSet, "set the private key of", id);
    }),
  );
}

function remove(native: Native, id: string): void {
  const { CertDeleteCertificateFromStore } = callsOf(native, crypt.CERTIFICATE_CALLS);
  withCertificate(native, id, (store, context) => {
    // Deleting frees the context, so it is given one of its own.
    const own = context && find(native, store, id.split("\\")[1]!);
    if (own) check(native, CertDeleteCertificateFromStore(own), "remove", id);
  });
}

/** A key that was there before us is in every state that we write, so one that goes is ours. */
async function write(session: Session, id: string, state?: StoredCertificate): Promise<void> {
  const { native } = session;
  const old = read(session, id)?.privateKey as KeyPlace | undefined;
  const [der, wanted] = [Buffer.from(state?.der ?? "", "base64"), state?.privateKey];
  const key = wanted === true ? importKey(native, importing.get(id)!, der) : wanted;
  try {
    if (state) put(native, id, der, key);
    else remove(native, id);
  } catch (error) {
    const file = wanted === true && (await keyFileOf(session, key!));
    if (file) callsOf(native, DELETE_CALLS).DeleteFileW(file);
    throw error;
  }
  if (!old || key) return;
  session.log(
    `The private key of ${id} is removed. Once this run has succeeded, it is gone for good.`,
  );
  await removeKey(session, old);
}

export const certificates = defineResource<StoredCertificate>({
  kind: "msi-actions.certificate",
  version: 1,
  needsWindows: true,
  ignoreCase: true,
  read,
  write,
});
