import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  install,
  leftovers,
  makePackage,
  makeProject,
  readText,
  tool,
  uninstall,
  type Package,
} from "../support/index.js";

const SOURCE = `import { customAction } from "msi-actions";
export const action = customAction(
  { on: ["install", "uninstall"], data: { dir: "[INSTALLDIR]", fail: "[FAIL]" } },
  async (session) => {
    session.log("during " + session.event);
    if (session.data.fail) throw new Error("asked to fail");
    if (session.event === "install") await session.files.write(session.data.dir + "made.txt", "made");
  },
);`;
const project = makeProject({ "actions/make.ts": SOURCE });
const build = (path: string) => project.ca("build", "--type", "18", "--msi", path);
let msi: Package;

test("a package with no actions.exe is refused, with the exe ready to add", () => {
  const { path } = makePackage();
  const before = readFileSync(path);
  expect(build(path)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("installs no actions.exe"),
  });
  expect(readFileSync(path).equals(before)).toBe(true);

  msi = makePackage({
    files: { "bin/actions.exe": readFileSync(project.path("dist/actions.exe")) },
  });
  expect(build(msi.path)).toMatchObject({ status: 0 });
  expect(tool("msiinfo", ["streams", msi.path])).not.toContain("tsca.exe");
});

test("a throw fails the install, with its cause in the log", () => {
  const { code, log } = install(msi, { FAIL: "1" });
  expect(code).toBe(1603);
  expect(log).toContain("Make: error: Error: asked to fail");
  expect(readText(`${msi.installDir}made.txt`)).toBeUndefined();
});

test("the installed exe runs at install and at uninstall", () => {
  expect(install(msi)).toEqual({ code: 0, log: expect.stringContaining("Make: during install") });
  expect(readText(`${msi.installDir}made.txt`)).toBe("made");
  expect(uninstall(msi)).toEqual({
    code: 0,
    log: expect.stringContaining("Make: during uninstall"),
  });
  expect(readText(`${msi.installDir}made.txt`)).toBeUndefined();
  expect(leftovers()).toEqual([]);
});

test("a package whose exe is of an earlier build is refused, even at the same size", () => {
  project.write({ "actions/make.ts": SOURCE.replace("during", "duirng") });
  const before = readFileSync(msi.path);
  expect(build(msi.path)).toMatchObject({ status: 1, stderr: expect.stringContaining("is stale") });
  expect(readFileSync(msi.path).equals(before)).toBe(true);
});
