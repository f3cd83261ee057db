import { expect, test } from "vitest";
import { copyExample } from "../support/example.js";
import * as e2e from "../support/index.js";
import { printTable, ratio, seconds, timed } from "./figures.js";

const CYCLES = 100;

const state = () => ({
  files: ["%SystemRoot%\\Installer", "%TEMP%", "%ProgramFiles%"].map((folder) =>
    Object.keys(e2e.snapshotFiles(folder) ?? {}),
  ),
  keys: Object.keys(e2e.snapshotRegistry("HKLM\\Software")!),
  hosts: e2e.run("tasklist").stdout.match(/^(?:host\.exe|msi\w+\.tmp)/gim),
  leftovers: e2e.leftovers(),
});

test(`${CYCLES} installs and uninstalls leak no file, key or process`, async () => {
  const msi = copyExample("hello").build("1.0.0");
  const cycle = () => {
    expect([e2e.install(msi).code, e2e.readText("%ProgramFiles%\\Hello\\port.txt")]).toEqual([
      0,
      "8080\n",
    ]);
    expect(e2e.uninstall(msi).code).toBe(0);
  };
  // Windows Installer makes some keys of its own the first time.
  const first = await timed(cycle);
  const before = state();
  let last = 0;
  for (let count = 1; count < CYCLES; count++) last = await timed(cycle);
  expect(state()).toEqual({ ...before, hosts: null, leftovers: [] });
  printTable(`${CYCLES} cycles, with nothing left`, [
    ["first", seconds(first)],
    ["last", seconds(last), ratio(last, first)],
  ]);
});
