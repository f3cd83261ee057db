export { build, type BuildOptions, type BuildResult } from "./build.js";
export { check } from "./check/check.js";
export type { Finding } from "./check/finding.js";
export { Database, type Cell, type Column, type Row, type Summary } from "./msi/database.js";
export {
  electronBuilderHook,
  electronWixMsiHook,
  type HookOptions,
  type WixMsiCreator,
} from "./electron/hooks.js";
export type { Edits, RegistryEdit, ReplaceEdit, VersionEdit } from "../runtime/edits.js";
export {
  addRegistry,
  editPackage,
  replaceProduct,
  setProperties,
  setVersion,
  type EditOptions,
  type EditResult,
} from "./edit/edit.js";
export { listActions, listTables, readTable, type ListedAction } from "./edit/show.js";
