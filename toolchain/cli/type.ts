import type { Config } from "../../runtime/config.js";

/** What `--type` sets. Commander has checked the text. */
export const typeSetting = (flag?: string): Config =>
  flag ? { type: Number(flag) as Config["type"] } : {};
