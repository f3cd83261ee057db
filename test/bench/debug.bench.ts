import { expect, test } from "vitest";
import { copyExample } from "../support/example.js";
import { install, repair, tool, uninstall } from "../support/index.js";
import { printTable, ratio, seconds, timed } from "./figures.js";

const ROUNDS = 5;

async function median(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await timed(work));
  return times.sort((a, b) => a - b)[ROUNDS >> 1]!;
}

test("trying an action on the fake machine, and under msiexec", async () => {
  const example = copyExample("hello");
  const ca = (...args: string[]) => {
    const { status, stdout, stderr } = example.ca(...args);
    expect([status, stdout], stderr).toEqual([0, expect.stringContaining("Hello")]);
  };
  const start = await median(() => tool(process.execPath, ["-e", ""]));
  const run = await median(() => ca("run", "Hello"));
  const simulated = await median(() => ca("simulate", "install", "repair", "upgrade", "uninstall"));

  const [older, newer] = [example.build("1.0.0"), example.build("2.0.0")];
  // The first install also starts Wine.
  install(older);
  uninstall(older);
  const installed = await timed(() => expect(install(older).log).toContain("Hello"));
  uninstall(older);
  const real = await timed(() => {
    const runs = [install(older), repair(older), install(newer), uninstall(newer)];
    expect(runs.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
  });

  printTable(`The hello example: ca, median of ${ROUNDS}; msiexec, once and without the build`, [
    ["Node starting and ending", seconds(start)],
    ["ca run", seconds(run)],
    ["msiexec: install", seconds(installed), ratio(installed, run)],
    ["ca simulate install repair upgrade uninstall", seconds(simulated)],
    ["msiexec: the same four", seconds(real), ratio(real, simulated)],
  ]);
});
