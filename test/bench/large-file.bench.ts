import { test } from "vitest";
import { compareSizes, MACHINES } from "./workload.js";

test.each(MACHINES)("a large file on %s", (machine) =>
  compareSizes(machine, "largeFile", [100, 400], "MB in a file overwritten, moved and removed"),
);
