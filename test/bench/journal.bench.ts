import { test } from "vitest";
import { compareSizes, MACHINES } from "./workload.js";

test.each(MACHINES)("many journaled changes on %s", (machine) =>
  compareSizes(machine, "changes", [1_000, 10_000], "changes, half files and half values"),
);
