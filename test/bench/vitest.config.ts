import { defineConfig } from "vitest/config";

/** Benchmarks run under vitest for the end-to-end harness. No figure can fail one. */
export default defineConfig({
  test: {
    include: ["test/bench/*.bench.ts"],
    globalSetup: "test/support/global-setup.ts",
    testTimeout: 3_600_000,
    fileParallelism: false,
    disableConsoleIntercept: true,
  },
});
