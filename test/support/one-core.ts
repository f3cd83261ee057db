/** Each of Wine's calls is a round trip between two processes, which is quicker on one core. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

if (process.platform === "linux") {
  const status = readFileSync(`/proc/${process.ppid}/status`, "utf8");
  const [, first, last] = /^Cpus_allowed_list:\s*(\d+)-(\d+)$/m.exec(status) ?? [];
  // With more cores than workers, a worker is better off with several.
  if (Number(last) - Number(first) === 1) {
    const core = Number(first) + (Number(process.env.VITEST_POOL_ID) % 2);
    spawnSync("taskset", ["-apc", String(core), String(process.pid)]);
  }
}
