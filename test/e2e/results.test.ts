import { beforeAll, expect, test } from "vitest";
import {
  install,
  leftovers,
  makePackage,
  makeProject,
  readText,
  uninstall,
} from "../support/index.js";

const project = makeProject({
  "actions/a.ts": `import { ActionResult, customAction } from "msi-actions";
    export const give = customAction({ data: { name: "[RESULT]" } }, ({ data }) => ActionResult[data.name]);
    export const next = customAction({ data: { dir: "[INSTALLDIR]" } }, async (session) => {
      await session.files.write(session.data.dir + "next.txt", "ran");
    });`,
});

const msi = makePackage();
beforeAll(() => expect(project.ca("build", "--msi", msi.path)).toMatchObject({ status: 0 }));

test.each([
  ["Failure", 1603, undefined],
  ["UserExit", 1602, undefined],
  ["NotExecuted", 0, "ran"],
  ["SkipRemainingActions", 0, undefined],
  ["Success", 0, "ran"],
])("%s ends msiexec with %i", (name, expected, next) => {
  const { code, log } = install(msi, { RESULT: name });
  expect(code).toBe(expected);
  expect(log).toContain(`Give: ended: ${name}`);
  expect(readText(`${msi.installDir}next.txt`)).toBe(next);
  if (code === 0) uninstall(msi);
  expect(leftovers()).toEqual([]);
});
