import { expect, test } from "vitest";
import * as ready from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import { runAction } from "../../../toolchain/simulate/testing/index.js";

const operations = Object.entries(ready).filter(([name]) => name !== "restartAction");

test.each(operations)("%s asks for the session that was left out", async (name, operation) => {
  for (const first of ["C:\\a.txt", { name: "Acme" }, { files: {} }, undefined]) {
    await expect(operation(first, () => undefined)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(`Call it as ${name}(session, …).`),
    });
  }
});

test("an editor asks for the function that was left out", async () => {
  const action = customAction((session) => ready.editYaml(session, "C:\\a.yml", { create: true }));
  const { result, log } = await runAction(action);
  expect(result).toBe("Failure");
  expect(log[0]).toContain("editYaml(session, file, (doc) => { … }, options)");
});

test("a file that the fake machine lacks is named as Windows names it, with the way to add it", async () => {
  const action = customAction({ data: { dir: "[INSTALLDIR]" } }, (session) =>
    ready.editYaml(session, `${session.data.dir}a.yml`, () => undefined),
  );
  expect((await runAction(action)).log[0]).toMatch(
    /^error: C:\\Program Files\\Product\\a\.yml does not exist\..* with --file/,
  );
});

test.each([
  ["addToPath", ["C:\\bin"], {}],
  ["setEnvironmentVariable", ["ACME", "1"], {}],
  ["addToRegistryList", ["HKLM\\Software\\Acme", "List", "a"], {}],
  ["createShortcut", [], { name: "Acme", target: "C:\\a.exe", place: "desktop" }],
  ["editJson", ["C:\\a.json", (doc) => doc.set(["a"], 1)], { create: true, dialect: "dotnet" }],
])("%s warns of a misspelt option, and still does its work", async (name, args, options) => {
  const { result, log, changes } = await runAction(
    customAction((session) => ready[name](session, ...args, { ...options, scop: "user" })),
  );
  expect(result).toBe("Success");
  expect(changes).not.toEqual([]);
  expect(log.filter((line) => line.startsWith("warning"))).toEqual([
    expect.stringContaining(`${name} has no option "scop"`),
  ]);
});
