import fc from "fast-check";
import { expect, test } from "vitest";
import { customAction } from "../../../runtime/index.js";
import { decodeValue, encodeValue } from "../../../runtime/machine/registry-value.js";
import { SEEDED, textOf } from "../../support/seeded.js";
import { product, Setup } from "./setup.js";

const KEY = "HKLM\\Software\\Acme";

test.each([
  [(s) => s.files.write("app.ini", ""), '"app.ini" is not a full path. Start it with a drive'],
  [(s) => s.files.write("C:\temp", ""), "is not a full path. In a string literal, double each"],
  [(s) => s.files.write(s.data.dir, ""), "A path is undefined. Give a string."],
  [(s) => s.files.write(`C:/${"a/".repeat(20_000)}`, ""), "Give at most 32000."],
  [(s) => s.exec("sc.exe query Acme"), "that is a command line. Give the program alone"],
  [(s) => s.exec('"C:\\Program Files\\a.exe"'), "that is a command line"],
  [(s) => s.exec("C:\\Program Files\\a.exe /quiet"), "that is a command line"],
  [(s) => s.exec("C:\\a\\setup.CMD"), "a batch file needs a shell"],
  [(s) => s.files.write("C:\\a\\b:c", ""), '"b:c" in C:\\a\\b:c holds one of'],
  [(s) => s.files.write("C:\\a\\nul", ""), "is the name of a device. Choose another name."],
  [(s) => s.files.write("C:\\a", 5), "The content for C:\\a is number. Give a string or bytes."],
  [(s) => s.files.remove("C:/Program Files/"), "C:\\Program Files is a system folder"],
  [
    (s) => s.files.remove("C:\\Windows\\Installer\\msi-actions-x"),
    "a folder of msi-actions itself",
  ],
  [(s) => s.files.remove(s.user.folders.appData), "Roaming is a system folder"],
  [(s) => s.files.remove(s.user.folders.documents), "Documents is a system folder"],
  [(s) => s.files.move(s.folders.programs, "C:\\a"), "Programs is a system folder"],
  [(s) => s.files.remove("C:/Windows/system32/"), "system32 is a system folder"],
  [(s) => s.files.remove("C:/Program Files/Common Files/"), "is a system folder"],
  [(s) => s.registry.removeKey("HKLM\\System\\CurrentControlSet\\Services\\"), "is a system key"],
  [
    (s) => s.registry.removeKey("HKCU\\Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\"),
    "is a system key",
  ],
  [(s) => s.files.copy("C:\\Users", "C:\\Users\\x"), "one holds the other. Choose another place."],
  [(s) => s.files.read("C:\\none"), "Cannot read C:\\none: it does not exist."],
  [(s) => s.registry.set("HKLMSoftware", "", 1), "double each backslash"],
  [(s) => s.registry.set(KEY, "n", 2 ** 32), "Acme\\n: REG_DWORD cannot hold 4294967296. Give it"],
  [(s) => s.registry.set(KEY, "n", ["a", ""]), "Give it an array of strings, none of them empty."],
  [(s) => s.registry.set(KEY, "n", undefined), "To delete a value, use registry.remove."],
  [(s) => s.registry.set(KEY, "n", "", { type: "SZ" }), "SZ is no registry type."],
  [(s) => s.registry.removeKey("HKLM\\Software\\"), "HKLM\\Software is a system key"],
  [(s) => s.registry.removeKey(`${s.user.hive}\\Software\\Classes\\CLSID\\`), "is a system key"],
  [(s) => s.state.set("big", "x".repeat(2 ** 20)), "state.big takes the action's state past 1 MB."],
])("a bad call is refused, and changes nothing: %#", async (call, message) => {
  const setup = new Setup();
  await setup.run(
    product({ a: customAction(async (session) => void (await call(session))) }),
    "install",
  );
  expect(setup.log.find((line) => line.startsWith("A: error: "))).toContain(message);
  expect([setup.changes(), setup.stores()]).toEqual([[], []]);
});

test("a session that has ended changes nothing", async () => {
  const setup = new Setup();
  let kept;
  await setup.run(product({ a: customAction((session) => void (kept = session)) }), "install");
  await expect(kept.files.write("C:\\late", "")).rejects.toThrow("A has ended, and its session");
  expect(setup.changes()).toEqual([]);
});

test("every kind of registry data comes back as it was given", () => {
  const text = textOf([..."a \\%é日😀\n"]);
  const data = fc.oneof(
    text,
    fc.nat(2 ** 31 - 1).map((n) => n * 2 + 1),
    fc.bigInt(0n, 2n ** 64n - 1n),
    fc.array(text.filter(Boolean)),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );
  const property = fc.property(data, (given) => {
    expect(decodeValue(encodeValue(given, undefined, "")).data).toEqual(given);
  });
  fc.assert(property, SEEDED);
});
