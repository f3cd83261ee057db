import { createHash } from "node:crypto";
import { readCertificates } from "../../formats/certificate/certificate.js";
import { InputError, type FakeStates, type Session } from "../../runtime/index.js";
import { setAccess } from "../access/set-access.js";
import { sidOf, type AccountName } from "../account/account.js";
import { checkSession } from "../options/call.js";
import { checkOptions, flag, isText, oneOrMore, text } from "../options/check.js";
import { fullPath } from "../options/path.js";
import { requireElevation } from "../win32/errors.js";
import { lookInto, wrongPassword, type Pfx } from "./pfx.js";
import { KEY_FOLDERS, keyFileOf } from "./private-key.js";
import { certificates, importing } from "./store.js";

const FILE_LIMIT = 1024 * 1024;
const STORES = [
  "My",
  "Root",
  "CA",
  "TrustedPeople",
  "TrustedPublisher",
  "WebHosting",
  "Remote Desktop",
] as const;

export interface CertificateOptions {
  /** The full path of a .cer, .crt, .pem or .pfx file. */
  file: string;
  /** Of a .pfx file. Take it from a `secret()` input. */
  password?: string;
  /** One of the machine's stores. Default: `"My"`, which Windows shows as Personal. */
  store?: (typeof STORES)[number];
  /** Who may use the private key, besides SYSTEM and the administrators. */
  grant?: AccountName | readonly AccountName[];
  /** Lets the private key be exported again. Default: false. */
  exportable?: boolean;
}

export interface InstalledCertificate {
  /** The SHA-1 hash, in upper case: of the certificate with the private key, or else of the first. */
  thumbprint: string;
}

interface Item {
  store: string;
  der: Buffer;
  pfx?: Pfx;
}

const storeNamed = (name: unknown): string | undefined =>
  STORES.find((store) => isText(name) && store.toLowerCase() === name.toLowerCase());
const thumbprintOf = (der: Buffer): string =>
  createHash("sha1").update(der).digest("hex").toUpperCase();

function certificateOnFake(session: Session, fake: FakeStates, pfx: Pfx): Buffer {
  const found = fake.openPfx(pfx.bytes, pfx.password);
  if (found === "wrongPassword") throw wrongPassword(pfx);
  if (found) return Buffer.from(found);
  session.log(`The fake machine cannot read ${pfx.name}, so its thumbprint is a made-up one.`);
  return createHash("sha256").update(pfx.bytes).digest();
}

/** The certificate with the key goes to the store, and those between it and its root to CA. */
function itemsOfPfx(session: Session, pfx: Pfx, store: string): Item[] {
  const { fake } = session.native;
  if (fake) return [{ store, der: certificateOnFake(session, fake, pfx), pfx }];
  const all = lookInto(session.native, pfx);
  if (all.length === 0) throw new InputError(`${pfx.name} holds no certificate. Export it again.`);
  const keyed = all.filter(({ hasKey }) => hasKey);
  if (keyed.length === 0) return all.map(({ der }) => ({ store, der }));
  // Wine gives the key to every certificate of a chain.
  const [own, second] = keyed.filter(
    (one) => !keyed.some((other) => other !== one && other.issuer === one.subject),
  );
  if (!own || second)
    throw new InputError(`${pfx.name} is for several certificates. Export each with its own key.`);
  const others = all.filter((one) => one !== own);
  const between = others.filter(({ issuer, subject }) => issuer !== subject);
  if (between.length < others.length)
    session.log(`The root certificate in ${pfx.name} is not installed.`);
  return [{ store, der: own.der, pfx }, ...between.map(({ der }) => ({ store: "CA", der }))];
}

async function grantKey(session: Session, id: string, sids: readonly string[]): Promise<void> {
  const key = (await certificates.get(session, id))?.privateKey;
  let file = typeof key === "object" ? await keyFileOf(session, key) : undefined;
  if (session.native.fake) {
    file = `${session.folders.programData}\\${KEY_FOLDERS[0]}\\${id.split("\\")[1]}`;
    await session.files.write(file, "A private key");
  }
  if (!file)
    return session.warn(`The private key of ${id} is in no file, so nobody is granted its use.`);
  await setAccess(session, file, { grant: Object.fromEntries(sids.map((sid) => [sid, "read"])) });
}

async function install(session: Session, { store, der, pfx }: Item, sids: string[]): Promise<void> {
  const id = `${store}\\${thumbprintOf(der)}`;
  const call = { name: certificates.kind, subject: id, lock: `${certificates.kind} ${id}` };
  await session.operation(call, async () => {
    const old = await certificates.get(session, id);
    if (pfx) importing.set(id, pfx);
    try {
      const privateKey = old?.privateKey ?? (pfx && true);
      await certificates.set(session, id, { der: der.toString("base64"), privateKey });
    } finally {
      importing.delete(id);
    }
    if (pfx && sids.length > 0) await grantKey(session, id, sids);
  });
}

/**
 * Installs a certificate in one of the machine's stores, with its private key if the file has one.
 * Rollback and uninstall remove both, unless they were there before.
 *
 * @example
 * await installCertificate(session, { file, password, grant: "NT SERVICE\\AcmeAgent" });
 */
export async function installCertificate(
  session: Session,
  options: CertificateOptions,
): Promise<InstalledCertificate> {
  checkSession("installCertificate", session);
  const place = "installCertificate";
  const rules = {
    file: text(),
    password: [isText, "Give it as text"],
    store: [(value: unknown) => !!storeNamed(value), `Give one of ${STORES.join(", ")}`],
    grant: oneOrMore([isText, "Give an account's name"]),
    exportable: flag(),
  } as const;
  checkOptions(place, options, rules, ["file"]);
  const { password = "", exportable = false, grant = [] } = options;
  const name = fullPath(session, options.file, `${place}: file`);
  const store = storeNamed(options.store ?? "My")!;
  requireElevation(session, "install the certificate", name);
  const sids = [grant].flat().map((account) => sidOf(session, account, `${place}: grant`));
  if (((await session.files.stat(name))?.size ?? 0) > FILE_LIMIT)
    throw new InputError(`${name} is over 1 MB. Give a certificate file.`);
  const bytes = await session.files.read(name);
  const found = readCertificates(bytes, name);
  const items: Item[] =
    found === "pfx"
      ? itemsOfPfx(session, { name, bytes, password, exportable }, store)
      : found.map(({ der }) => ({ store, der }));
  if (sids.length > 0 && !items[0]!.pfx)
    throw new InputError(
      `${place}: grant is for a private key, and ${name} has none. Give a .pfx file.`,
    );
  for (const item of items) await install(session, item, sids);
  return { thumbprint: thumbprintOf(items[0]!.der) };
}
