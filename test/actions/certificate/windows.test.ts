/** Wine keeps no key in a file and has no CNG keys, so those paths run on a stand-in. */
import assert from "node:assert/strict";
import { createHash, X509Certificate } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { rootCertificates } from "node:tls";
import { describe, expect, test } from "vitest";
import * as crypt from "../../../actions/certificate/wincrypt.js";
import { installCertificate } from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import { codeOf, product, Setup } from "../../runtime/undo/setup.js";
import { differencesFromHeaders, numbersIn } from "../../support/headers.js";
import { StandIn } from "../../support/stand-in.js";

const DER = new X509Certificate(rootCertificates[0]!).raw;
const PFX = Buffer.from("3080020103", "hex");
const CRYPTO = "C:\\ProgramData\\Microsoft\\Crypto";

/** One store, which holds one certificate or none. The PFX file's key is for a provider of `type`. */
function computer(size: 4 | 8, type: number, held?: object) {
  const windows = new StandIn(size);
  const { memory } = windows;
  const setup = new Setup({
    "C:\\a.pfx": PFX as never,
    [`${CRYPTO}\\Keys\\other`]: "",
    [`${CRYPTO}\\RSA\\MachineKeys\\other`]: "",
  });
  setup.machine = { ...setup.machine, native: windows, fakeResources: undefined };
  const keyFile = `${CRYPTO}\\${type === 0 ? "Keys" : "RSA\\MachineKeys"}\\0f_unique-name`;
  const store: any = { held, imports: 0 };
  const contexts = new Map<number, any>();
  const give = (out, value) => ((out[0] = value), 1);
  function contextOf(certificate) {
    const values = { pbCertEncoded: memory.bytes(DER), cbCertEncoded: DER.length };
    const address = memory.structure(crypt.CERT_CONTEXT, values);
    contexts.set(address, certificate);
    return address;
  }
  function free(address: number) {
    windows.free(memory.readStructure(crypt.CERT_CONTEXT, address).pbCertEncoded);
    return !windows.free(address);
  }
  function blobAt(address: number) {
    const { pbData, cbData } = memory.readStructure(crypt.CRYPT_DATA_BLOB, address);
    return memory.read(pbData, cbData);
  }
  windows.answer({
    PFXImportCertStore(blob, password, flags) {
      assert.deepEqual([blobAt(blob), flags & ~crypt.PKCS12_NO_PERSIST_KEY], [PFX, 0x20]);
      if (password !== "secret") return windows.fail(0x8007_0056);
      if (flags & crypt.PKCS12_NO_PERSIST_KEY) return windows.open({ hasHandle: true });
      setup.write(keyFile, `key ${++store.imports}`);
      return windows.open({ key: { container: "{box}", provider: "Provider", type, spec: 1 } });
    },
    CertEnumCertificatesInStore: (opened, last) =>
      last ? !free(last) : contextOf(windows.thingOf(opened)),
    CertOpenStore(provider, _encoding, _legacy, flags, name) {
      assert.deepEqual([provider, flags, name], [13, 0x2_0000, "My"]);
      return windows.open(store);
    },
    CertCloseStore: (opened) => windows.close(opened),
    CertFindCertificateInStore(_store, _encoding, _flags, by, blob) {
      assert.deepEqual([by, blobAt(blob)], [0x1_0000, createHash("sha1").update(DER).digest()]);
      return store.held ? contextOf(store.held) : 0;
    },
    CertFreeCertificateContext: free,
    CertAddEncodedCertificateToStore: (_store, _encoding, der, length) =>
      store.refusal
        ? windows.fail(store.refusal)
        : der.subarray(0, length).equals(DER) && !!(store.held = {}),
    CertDeleteCertificateFromStore: (context) => ((store.held = undefined), free(context)),
    CertGetCertificateContextProperty(context, property, address, length) {
      const { key, hasHandle } = contexts.get(context);
      if (property === crypt.CERT_KEY_CONTEXT_PROP_ID || !key) return !!hasHandle;
      if (!address) return give(length, 200);
      const names = { pwszContainerName: address + 100, pwszProvName: address + 150 };
      const info = memory.structure(crypt.CRYPT_KEY_PROV_INFO, {
        ...names,
        dwProvType: key.type,
        dwKeySpec: key.spec,
      });
      memory.write(address, memory.read(info, memory.sizeOf(crypt.CRYPT_KEY_PROV_INFO)));
      memory.write(address + 100, Buffer.from(key.container, "utf16le"));
      memory.write(address + 150, Buffer.from(key.provider, "utf16le"));
      return !windows.free(info);
    },
    CertSetCertificateContextProperty(context, _property, _flags, address) {
      const info = address && memory.readStructure(crypt.CRYPT_KEY_PROV_INFO, address);
      const [container, provider] = [info.pwszContainerName, info.pwszProvName].map((at) =>
        memory.readText(at),
      );
      contexts.get(context).key = info
        ? { container, provider, type: info.dwProvType, spec: info.dwKeySpec }
        : undefined;
      return 1;
    },
    DeleteFileW: (path) => (rmSync(setup.real(path)), 1),
    CryptAcquireContextW(out, ...rest) {
      assert.deepEqual(rest, ["{box}", "Provider", type, 0x60]);
      return give(out, windows.open("container"));
    },
    CryptGetProvParam: (_handle, which, name) => which === 36 && name.write("0f_unique-name"),
    CryptReleaseContext: (handle) => windows.close(handle),
    NCryptOpenStorageProvider: (out, name) => !give(out, windows.open(name)),
    NCryptOpenKey(provider, out, ...rest) {
      assert.deepEqual([windows.thingOf(provider), ...rest], ["Provider", "{box}", 1, 0x60]);
      return !give(out, windows.open("key"));
    },
    NCryptGetProperty: (_key, which, name) =>
      which !== "Unique Name" || !name.write("0f_unique-name", "utf16le"),
    NCryptFreeObject: (handle) => !windows.close(handle),
  });
  return { windows, setup, store, key: () => setup.read(keyFile) };
}

const installing = (password = "secret") =>
  product({
    action: customAction({ on: ["install", "repair"] }, async (session) => {
      await installCertificate(session, { file: "C:\\a.pfx", password });
    }),
  });

describe.each([
  [4, "CryptoAPI", 1],
  [8, "CNG", 0],
] as const)("with %i-byte pointers and a key of %s", (size, _, type) => {
  test("the key is imported once, outlives a failed uninstall, and then goes", async () => {
    const { windows, setup, store, key } = computer(size, type);
    await setup.run(installing(), "install", { ending: "rollback" });
    expect([store.held, key()], setup.log.join("\n")).toEqual([undefined, undefined]);
    await setup.run(installing(), "install");
    await setup.run(installing(), "repair");
    await setup.run(installing(), "uninstall", { ending: "rollback" });
    const held = { key: { container: "{box}", provider: "Provider", type, spec: 1 } };
    expect([store.held, key()]).toEqual([held, "key 2"]);
    await setup.run(installing(), "uninstall");
    expect([store.held, setup.changes(), windows.leaks()]).toEqual([undefined, [], []]);
    expect(setup.log.join("\n")).not.toMatch(/warning|error/);
  });
});

test("a certificate that was there with no key stays, and loses ours", async () => {
  const { setup, store, key } = computer(8, 1, { friendlyName: "theirs" });
  await setup.run(installing(), "install");
  expect([store.held.key.container, key()]).toEqual(["{box}", "key 1"]);
  await setup.run(installing(), "uninstall");
  expect([store.held, key()]).toEqual([{ friendlyName: "theirs" }, undefined]);
});

test("an upgrade that drops the certificate keeps no copy of its key", async () => {
  const { setup, store, key } = computer(8, 1);
  await setup.run(installing(), "install");
  const newer = product({ action: customAction({ retire: "all" }, () => undefined) }, 2);
  await setup.run(newer, "upgrade", { older: [codeOf(1)] });
  const root = setup.real("C:\\Windows\\Installer");
  const kept = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8"));
  expect([store.held, key()], setup.log.join("\n")).toEqual([undefined, undefined]);
  expect(kept).not.toContain("key 1");
});

test("a wrong password, or a store that refuses, leaves no key", async () => {
  const { setup, store } = computer(8, 1);
  await setup.run(installing("wrong"), "install");
  for (store.refusal of [0x8007_0005, 0x8009_2003]) await setup.run(installing(), "install");
  expect(setup.log.join("\n")).toMatch(
    /the password is wrong[^]*Cannot add the certificate My\\\w+: access is denied[^]*0x80092003/,
  );
  expect([store.imports, setup.changes()]).toEqual([2, []]);
});

test("the declarations are those of the headers", () => {
  const objects = Object.entries<any>(crypt).filter(([, value]) => typeof value === "object");
  const constants = numbersIn(crypt);
  // The header makes a pointer of it, which a constant expression may read only in this way.
  const provider = "(UINT_PTR)CERT_STORE_PROV_SYSTEM_REGISTRY_W";
  constants[`__builtin_constant_p(${provider}) ? ${provider} : 0`] =
    constants.CERT_STORE_PROV_SYSTEM_REGISTRY_W;
  delete constants.CERT_STORE_PROV_SYSTEM_REGISTRY_W;
  for (const [index, letter] of [...`${crypt.NCRYPT_UNIQUE_NAME_PROPERTY}\0`].entries())
    constants[`NCRYPT_UNIQUE_NAME_PROPERTY[${index}]`] = letter.charCodeAt(0);
  expect(
    differencesFromHeaders({
      headers: ["wincrypt.h", "ncrypt.h"],
      structures: Object.fromEntries(objects.filter(([, value]) => !value.library)),
      constants,
      functions: objects.map(([, value]) => value).filter(({ library }) => library),
    }),
  ).toEqual([]);
});
