// From a fresh clone to a built example and one action run on the fake session.
import { join } from "node:path";
import { installPackages, node, ROOT, step } from "./steps.js";

const ca = (...args) =>
  step(`ca ${args.join(" ")}, in examples/hello`, node("lib/toolchain/cli/main.js", ...args), {
    cwd: join(ROOT, "examples", "hello"),
  });

installPackages();
const done =
  step("Compiling", node("scripts/compile.js", "--no-check")) && ca("build") && ca("run", "Hello");
process.exitCode = done ? 0 : 1;
