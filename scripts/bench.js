// Runs the benchmarks, one at a time. Each is a file test/bench/NAME.bench.ts that prints figures.
// Usage: npm run bench [-- NAME…]
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { installPackages, node, ROOT, step, stop } from "./steps.js";
import { installSystemTools } from "./system-tools.js";

const SUFFIX = ".bench.ts";
const known = readdirSync(join(ROOT, "test", "bench"))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));
if (unknown) stop(`There is no benchmark named ${unknown}. Choose from: ${known.join(", ")}.`);

installPackages();
installSystemTools();

const names = asked.length > 0 ? asked : known;
const files = names.map((name) => `test/bench/${name}${SUFFIX}`);
const config = ["--config", "test/bench/vitest.config.ts"];
const vitest = node("node_modules/vitest/vitest.mjs", "run", ...config, ...files);
if (!step(`Benchmarks: ${names.join(", ")}`, vitest)) stop("\nA benchmark did not run to its end.");
