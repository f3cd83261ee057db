// From a fresh clone to what `npm pack` puts in the tarball.
import { installPackages, node, step } from "./steps.js";

// Nothing goes to standard output, where `npm pack` prints the tarball's name.
console.log = console.error;
const toStderr = { stdio: ["inherit", process.stderr, "inherit"] };

installPackages(toStderr);
const done =
  step("Compiling", node("scripts/compile.js", "--no-check"), toStderr) &&
  step("Building the small engine", node("scripts/engine.js", "--optional"), toStderr);
process.exitCode = done ? 0 : 1;
