import { join } from "node:path";
import { expect, test } from "vitest";
import { install, makePackage, makeProject, ROOT, tool } from "../support/index.js";
import { printTable, ratio, seconds } from "./figures.js";

const ROUNDS = 10_000;
const ACTION = `
import { customAction } from "msi-actions";

export const loop = customAction({ execute: "immediate", on: "install" }, (session) => {
  const start = Date.now();
  for (let i = 0; i < ${ROUNDS}; i++) session.properties.get("ProductName");
  const middle = Date.now();
  for (let i = 0; i < ${ROUNDS}; i++) session.log("a line");
  session.log("TypeScript took " + (middle - start) + " " + (Date.now() - middle));
});`;

test("calls over the bridge, and from a C DLL", () => {
  const project = makeProject({
    "actions/loop.ts": ACTION,
    "Binary.idt": "Name\tData\r\ns72\tv0\r\nBinary\tName\r\nPlain\tloop.dll\r\n",
    "Binary/loop.dll": "",
  });
  const flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-shared", `-DROUNDS=${ROUNDS}`];
  const source = join(ROOT, "test", "bench", "bridge-loop.c");
  tool(
    "x86_64-w64-mingw32-gcc",
    [...flags, "-o", "Binary/loop.dll", source, "-lmsi"],
    project.folder,
  );
  const msi = makePackage();
  const rows = [
    "INSERT INTO CustomAction (Action, Type, Source, Target) VALUES ('Plain', 1, 'Plain', 'Loop')",
    "INSERT INTO InstallExecuteSequence (Action, Sequence) VALUES ('Plain', 1450)",
  ];
  tool(
    "msibuild",
    [msi.path, "-i", "Binary.idt", ...rows.flatMap((row) => ["-q", row])],
    project.folder,
  );
  const { status, stderr } = project.ca("build", "--type", "1", "--msi", msi.path);
  expect(status, stderr).toBe(0);

  const { log } = install(msi);
  expect(log.match(/Loop: a line/g)).toHaveLength(2 * ROUNDS);
  const timesOf = (who: string) =>
    new RegExp(`${who} took (\\d+) (\\d+)`).exec(log)!.slice(1).map(Number);
  const [plain, ours] = [timesOf("C"), timesOf("TypeScript")];
  printTable(`${ROUNDS} calls in one install, timed inside the action`, [
    ["", "C DLL", "TypeScript"],
    ...["property reads", "log lines"].map((name, n) => [
      name,
      seconds(plain[n]!),
      seconds(ours[n]!),
      ratio(ours[n]!, plain[n]!),
    ]),
  ]);
});
