import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { makePackage, makeProject, tool } from "../support/index.js";
import { megabytes, printTable, ratio, seconds, timed } from "./figures.js";

const ROUNDS = 5;

const action = (text: string) => `import { customAction } from "msi-actions";
export const action = customAction((session) => session.log("${text}"));`;

async function median(work: (round: number) => unknown): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await timed(() => work(round)));
  return times.sort((a, b) => a - b)[ROUNDS >> 1]!;
}

test("what a build adds to a package, and how long it takes", async () => {
  const project = makeProject({ "actions/a0.ts": action("first") });
  const msi = makePackage();
  const plain = statSync(msi.path).size;
  const build = () => {
    const { status, stderr } = project.ca("build", "--msi", msi.path, "--out", "out.msi");
    expect(status, stderr).toBe(0);
    return statSync(project.path("out.msi")).size - plain;
  };

  const one = build();
  const rebuild = await median((round) => {
    project.write({ "actions/a0.ts": action(`edit ${round}`) });
    build();
  });
  const start = await median(() => tool(process.execPath, ["-e", ""]));
  for (let n = 1; n < 20; n++) project.write({ [`actions/a${n}.ts`]: action(`action ${n}`) });
  const twenty = build();

  printTable("Bytes added to a package", [
    ["1 action", megabytes(one)],
    ["20 actions", megabytes(twenty), ratio(twenty, one)],
  ]);
  printTable(`A warm build, median of ${ROUNDS}`, [
    ["Node starting and ending", seconds(start)],
    ["ca build --msi after an edit", seconds(rebuild), ratio(rebuild, start)],
  ]);
});
