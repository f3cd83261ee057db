import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, tempFolder, tool } from "../support/scratch.js";

const committed = join(ROOT, "runtime", "launcher", "bin", "x64");
const rebuilt = tempFolder();
beforeAll(() => void tool(process.execPath, ["scripts/launcher.js", rebuilt], ROOT), 120_000);

const compilerOf = (folder: string) => readFileSync(join(folder, "compiler.txt"), "utf8").trim();
const hashesOf = (folder: string) =>
  readdirSync(folder).map((name) => [
    name,
    createHash("sha256")
      .update(readFileSync(join(folder, name)))
      .digest("hex"),
  ]);

test("the C sources build with no warning, into the files that are committed", () => {
  expect(readdirSync(rebuilt)).toEqual(readdirSync(committed));
});

test("the committed builds are, byte for byte, what the sources give", ({ skip }) => {
  if (compilerOf(rebuilt) !== compilerOf(committed)) {
    const reason =
      `The launcher's bytes are not compared: it was built with ${compilerOf(committed)}, ` +
      `and this machine has ${compilerOf(rebuilt)}.`;
    // The default reporter shows neither a skip's reason nor, always, the console.
    process.stderr.write(`${reason}\n`);
    skip(reason);
  }
  expect(hashesOf(committed), "run `npm run launcher` and commit").toEqual(hashesOf(rebuilt));
});
