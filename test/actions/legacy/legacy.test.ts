import { expect, test } from "vitest";
import { removeLegacyProduct } from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import { fakeMachine, runAction } from "../../../toolchain/simulate/testing/index.js";

const UNINSTALL = "Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall";
const NSIS = "C:\\Program Files (x86)\\Old Acme\\Uninstall Acme.exe";
const INNO = "C:\\Acme\\unins000.exe";
const BUNDLE = "C:\\ProgramData\\Package Cache\\{A}\\setup.exe";
const IN_PROFILE = "C:\\Users\\User\\AppData\\Local\\Acme\\un.exe";

async function removing(
  options,
  values,
  { hive = "HKLM", id = "Acme", exitCode = 0, ...more }: any = {},
) {
  const machine = fakeMachine();
  for (const path of [INNO, IN_PROFILE, "C:\\a  b\\un.exe"]) await machine.files.write(path, "");
  await machine.files.write(NSIS, "MZ and then NullsoftInst");
  await machine.files.write(BUNDLE, "MZ and then .wixburn");
  const entry = { DisplayName: "Acme 1.2", DisplayVersion: "1.2", ...values };
  for (const [name, data] of Object.entries<any>(entry))
    await machine.registry.set(`${hive}\\${UNINSTALL}\\${id}`, name, data, {
      view: hive === "HKLM" ? 32 : 64,
    });
  machine.onExec(/./, { exitCode });
  let removed;
  const action = customAction({ name: "Old", ...more }, async (session) => {
    removed = await removeLegacyProduct(session, options);
    expect(await removeLegacyProduct(session, options)).toEqual([]);
  });
  const run = await runAction(action, { machine });
  const lines = machine.programs.map(({ program, args }) => [program, ...args].join(" "));
  return { ...run, removed, lines, log: run.log.join("\n") };
}

test.each([
  `"${NSIS}" /allusers`,
  `${NSIS} /allusers`,
  `"${NSIS.replaceAll("\\", "/")}" /allusers`,
  '"%ProgramFiles(x86)%\\Old Acme\\Uninstall Acme.exe" "/allusers"',
])("NSIS's %s runs silently, and is told its folder", async (UninstallString) => {
  const { removed, lines, log, changes, result } = await removing(
    { name: /^Acme \d/ },
    { UninstallString },
  );
  const folder = "C:\\Program Files (x86)\\Old Acme";
  expect(lines).toEqual([`${NSIS} /allusers /S _?=${folder}`]);
  expect([result, removed]).toEqual(["Success", [{ name: "Acme 1.2", version: "1.2", folder }]]);
  expect(changes).toMatchObject([{ kind: "msi-actions.removed-product" }]);
  expect(log).toContain("Neither a rollback nor an uninstall brings it back.");
});

test("Inno Setup's gets its own switches", async () => {
  const options = { code: "{a}_IS1", args: ["/KEEP"] };
  const { lines } = await removing(options, { UninstallString: `"${INNO}"` }, { id: "{A}_is1" });
  expect(lines).toEqual([`${INNO} /KEEP /VERYSILENT /SUPPRESSMSGBOXES /NORESTART`]);
});

test("a user's own install is removed as that user, and never as SYSTEM", async () => {
  const [name, values] = ["acme 1.2", { UninstallString: IN_PROFILE }];
  const asUser = await removing({ name, scope: "user" }, values, { hive: "HKCU", as: "user" });
  expect(asUser.lines).toHaveLength(1);
  const asSystem = await removing({ name, scope: "user" }, values, { hive: "HKCU" });
  expect(asSystem.lines).toEqual([]);
  expect(asSystem.log).toContain("a command from a user's hive is never run as SYSTEM");
  expect((await removing({ name }, values, { hive: "HKCU" })).lines).toEqual([]);
});

test.each([
  [{ UninstallString: IN_PROFILE }, "lies in a user's profile"],
  [{ UninstallString: "C:\\gone.exe" }, "its uninstaller, C:\\gone.exe, is gone"],
  [{ UninstallString: `"${BUNDLE}" /uninstall` }, "is neither NSIS's uninstaller nor Inno Setup's"],
  [{ UninstallString: "un.exe" }, "names no .exe file on a local drive"],
  [{ UninstallString: "\\\\server\\share\\un.exe" }, "names no .exe file on a local drive"],
  [{}, "names no .exe file on a local drive"],
  [{ UninstallString: "MsiExec.exe /X{A}" }, "is left to the Upgrade table"],
  [{ UninstallString: NSIS, WindowsInstaller: 1 }, "is left to the Upgrade table"],
])("%j is left, and setup goes on", async (values, message) => {
  const { result, lines, log } = await removing({ code: "Acme" }, values);
  expect([result, lines]).toEqual(["Success", []]);
  expect(log).toContain(message);
});

test("an exit code is an error unless it is accepted", async () => {
  const run = (options) =>
    removing({ code: "Acme", ...options }, { UninstallString: NSIS }, { exitCode: 2 });
  expect((await run({})).result).toBe("Failure");
  expect((await run({ accept: [0, 2] })).result).toBe("Success");
});

test.each([
  [{}, {}, "has nothing to look for"],
  [{ name: "" }, {}, 'name is "". Give some text, or a regular expression.'],
  [{ code: "Acme" }, { as: "user" }, "Cannot remove the product Acme: access is denied"],
  [{ code: "Acme" }, { execute: "immediate" }, "Use a deferred action."],
  [{ code: "Acme" }, {}, "has two spaces in a row"],
])("%j in an action with %j is refused", async (options, more, message) => {
  const { result, lines, log } = await removing(
    options,
    { UninstallString: "C:\\a  b\\un.exe" },
    more,
  );
  expect([result, lines]).toEqual(["Failure", []]);
  expect(log).toContain(message);
});
