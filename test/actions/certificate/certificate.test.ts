import { X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";
import { expect, test } from "vitest";
import { serviceSid } from "../../../actions/account/service-sid.js";
import { installCertificate } from "../../../actions/index.js";
import { customAction, secret } from "../../../runtime/index.js";
import { createSimulator } from "../../../toolchain/simulate/testing/index.js";
import { makePfxFiles } from "../../support/certificates.js";

const KIND = "msi-actions.certificate";
const [one, two] = rootCertificates.slice(0, 2).map((pem) => {
  const { raw, fingerprint } = new X509Certificate(pem);
  return { pem, der: raw.toString("base64"), thumbprint: fingerprint.replaceAll(":", "") };
}) as [any, any];
const FILES = {
  "one.cer": Buffer.from(one.der, "base64"),
  "both.pem": `${one.pem}\n${two.pem}`,
  "a.pfx": Buffer.from("3080020103", "hex"),
  "big.cer": Buffer.alloc(2 ** 20 + 1),
};

const installing = (options, more = {}) =>
  customAction({ name: "Trust", ...more }, async (session) => {
    const given = { ...session.data, ...options, file: `C:\\${options.file}` };
    session.log((await installCertificate(session, given)).thumbprint);
  });

async function setupOf(action) {
  const setup = createSimulator(action);
  for (const [name, content] of Object.entries(FILES))
    await setup.machine.files.write(`C:\\${name}`, content);
  return setup;
}

test("every certificate of a file comes and goes, but for one that was there", async () => {
  const setup = await setupOf(installing({ file: "both.pem", store: "root" }));
  const stored = () =>
    [one, two].map(({ thumbprint }) => setup.machine.resources.get(KIND, `Root\\${thumbprint}`));
  const theirs = { der: one.der, privateKey: { container: "theirs" } };
  setup.machine.resources.set(KIND, `Root\\${one.thumbprint}`, theirs);
  await setup.install({ CA_FAIL: "1" });
  expect(stored()).toEqual([theirs, undefined]);
  expect((await setup.install()).log.join("\n")).toContain(one.thumbprint);
  expect(stored()).toEqual([theirs, { der: two.der }]);
  await setup.uninstall();
  expect(stored()).toEqual([theirs, undefined]);
});

test("a key is granted, its password is shown nowhere, and a new certificate retires it", async () => {
  const data = { password: secret("[PASSWORD]") };
  const setup = await setupOf(installing({ file: "a.pfx", grant: "NT SERVICE\\Acme" }, { data }));
  const { log, changes } = await setup.install({ PASSWORD: "hunter22" });
  expect(log.join("\n")).not.toContain("warning");
  expect(changes.find(({ kind }) => kind === KIND)!.after).toContain('"privateKey": true');
  expect(changes.find(({ after }) => after?.includes(serviceSid("Acme")))!.path).toContain(
    "MachineKeys",
  );
  expect(JSON.stringify([log, changes])).not.toMatch(/hunter22|\*{8}/);
  await setup.upgrade({}, { actions: installing({ file: "one.cer" }) });
  const left = setup.changes().filter(({ kind }) => kind === KIND || kind === "file");
  expect(left).toMatchObject([{ path: `My\\${one.thumbprint}` }]);
});

test("the fake machine checks a PFX file's password, whatever its cipher", async () => {
  const { thumbprint, files } = makePfxFiles({
    aes: "-passout pass:sécret",
    des: "-passout pass:sécret -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1",
    rc2: "-passout pass:sécret -legacy",
    noMac: "-passout pass:sécret -nomac",
    open: "-passout pass:",
  });
  async function logOf(name: string, password?: string) {
    const setup = createSimulator(installing({ file: "it.pfx", password }));
    await setup.machine.files.write("C:\\it.pfx", files[name]!);
    const { result, log } = await setup.install();
    return `${result}\n${log.join("\n")}`;
  }
  const refused = /^Failure[^]*Cannot open C:\\it\.pfx: the password is wrong/;
  for (const name of ["aes", "des", "rc2", "open"])
    expect(await logOf(name, "secret"), name).toMatch(refused);
  expect(await logOf("aes")).toContain("it has a password, and none was given");
  for (const name of ["aes", "des"]) expect(await logOf(name, "sécret")).toContain(thumbprint);
  expect(await logOf("open")).toContain(thumbprint);
  for (const name of ["rc2", "noMac"])
    expect(await logOf(name, "sécret"), name).toMatch(/^Success/);
});

test.each([
  [{ file: "none.cer" }, {}, "C:\\none.cer: it does not exist"],
  [{ file: "big.cer" }, {}, "C:\\big.cer is over 1 MB."],
  [{ file: "one.cer", store: "Personal" }, {}, 'store is "Personal". Give one of My, Root'],
  [{ file: "one.cer", grant: "users" }, {}, "grant is for a private key, and C:\\one.cer has none"],
  [
    { file: "a.pfx", grant: ["users", "nobody"] },
    {},
    'grant is "nobody", and this computer knows no',
  ],
  [{ file: "a.pfx", password: 1234 }, {}, "password is refused. Give it as text."],
  [
    { file: "one.cer" },
    { as: "user" },
    "Cannot install the certificate C:\\one.cer: access is denied",
  ],
])("%j is refused", async (options, more, message) => {
  const { result, log, changes } = await (await setupOf(installing(options, more))).install();
  expect([result, changes]).toEqual(["Failure", []]);
  expect(log.join("\n")).toContain(message);
});
