import { mkdirSync, copyFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import {
  install,
  leftovers,
  makePackage,
  makeProject,
  readText,
  runCommandLine,
  tool,
  windowsPath,
} from "../support/index.js";

const project = makeProject({
  "actions/show.ts": `import { customAction } from "msi-actions";
    export const action = customAction((session) => {
      const { raw, values } = session.customActionData;
      if (raw === "break now") throw new Error("given " + raw);
      session.log(JSON.stringify(values));
    });`,
});
beforeAll(() => expect(project.ca("build")).toMatchObject({ status: 0 }));
const start = (text: string) =>
  runCommandLine(`"${windowsPath(project.path("dist/actions.exe"))}" ${text}`);
const logged = () => readText("%SystemRoot%\\Logs\\msi-actions-Show.log");

test('a row written by hand passes /dir="[INSTALLDIR]" with its last backslash', () => {
  const msi = makePackage();
  mkdirSync(project.path("Binary"));
  copyFileSync(project.path("dist/actions.exe"), project.path("Binary/exe"));
  project.write({ "Binary.idt": "Name\tData\r\ns72\tv0\r\nBinary\tName\r\nExe\texe\r\n" });
  const queries = [
    `INSERT INTO CustomAction (Action, Type, Source, Target) VALUES ('Mine', 3074, 'Exe', 'Show /dir="[INSTALLDIR]" /n="a b"')`,
    "INSERT INTO InstallExecuteSequence (Action, Sequence) VALUES ('Mine', 4001)",
  ];
  tool(
    "msibuild",
    [msi.path, "-i", "Binary.idt", ...queries.flatMap((query) => ["-q", query])],
    project.folder,
  );
  expect(install(msi).code).toBe(0);
  expect(logged()).toContain(JSON.stringify({ dir: msi.installDir, n: "a b" }));
});

test("DTF's pairs arrive", () => {
  expect(start("Show db=a;;b=c;name=設定")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('{"db":"a;b=c","name":"設定"}'),
  });
});

test("a bare string arrives, and a throw gives 1603 and a log file", () => {
  expect(start("Show break now").code).toBe(1603);
  expect(logged()).toContain("Show: error: Error: given break now");
});

test("an unknown name fails, and the names are listed", () => {
  expect(start("Shwo")).toMatchObject({
    code: 1603,
    stdout: expect.stringContaining("one of: Show"),
  });
  expect(leftovers()).toEqual([]);
});
