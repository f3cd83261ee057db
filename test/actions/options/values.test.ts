/** Values that are easily given in another form than an operation's page shows. */
import { expect, test } from "vitest";
import {
  createShortcut,
  importReg,
  registerCom,
  removeAppData,
  setEnvironmentVariable,
} from "../../../actions/index.js";
import { customAction, input, z } from "../../../runtime/index.js";
import { fakeMachine, runAction } from "../../../toolchain/simulate/testing/index.js";

test("an optional input that is empty fills its placeholder with nothing", async () => {
  const data = { dir: "[INSTALLDIR]", host: input("[HOST]", z.string().optional()) };
  const action = customAction({ data }, (s) => importReg(s, `${s.data.dir}a.reg`));
  const files = { "a.reg": 'REGEDIT4\n[HKLM\\Software\\Acme]\n"h"="<[host]>"\n' };
  const { machine } = await runAction(action, { files });
  expect(await machine.registry.get("HKLM\\Software\\Acme", "h")).toBe("<>");
});

test("an icon may have its index after a comma", async () => {
  const options = { name: "A", target: "C:\\a.exe", place: "desktop", icon: "C:\\b.dll,-3" };
  const { changes, machine } = await runAction(customAction((s) => createShortcut(s, options)));
  expect(await machine.files.readText(changes.at(-1).path)).toMatch(/b\.dll,-3$/m);
});

test.each([
  [(s) => setEnvironmentVariable(s, "ACME", 81), "is of type number. Give a string"],
  [(s) => importReg(s, "C:\\a.reg"), "with --file"],
  [(s) => registerCom(s, { file: "C:\\a.dll" }), "with --file"],
  [() => true, "await the call and do not return it"],
])("the error is one line, with the remedy: %#", async (handler, remedy) => {
  const { log } = await runAction(customAction(handler));
  expect(log.filter((line) => line.startsWith("error"))).toEqual([expect.stringContaining(remedy)]);
});

test.each([
  [{ exclude: ["*.lic"] }, ["a.lic", "b.tmp"]],
  [{ keep: ["acme\\Notes\\a.lic"] }, ["a.lic"]],
])("removeAppData with %j keeps what was meant to stay", async (options, left) => {
  const machine = fakeMachine();
  const folder = `${machine.folders.AppDataFolder}Acme/Notes`;
  for (const name of ["a.lic", "b.tmp"]) await machine.files.write(`${folder}/${name}`, "");
  const action = customAction({ on: "uninstall" }, (s) =>
    removeAppData(s, { folder: "Acme/Notes", ...options }),
  );
  await runAction(action, { machine });
  expect((await machine.files.list(folder)).map(({ name }) => name)).toEqual(left);
});
