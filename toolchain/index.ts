export { build, type BuildOptions, type BuildResult } from "./build.js";
export { Database, type Cell, type Column, type Row, type Summary } from "./msi/database.js";
export {
  electronBuilderHook,
  electronWixMsiHook,
  type HookOptions,
  type WixMsiCreator,
} from "./electron/hooks.js";
