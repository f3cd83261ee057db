export { z } from "zod";
export { ActionResult, type ActionResultName } from "./action-result.js";
export { defineConfig, type Config } from "./config.js";
export type { CustomActionData } from "./data/custom-action-data.js";
export {
  computed,
  customAction,
  input,
  secret,
  type ComputedOf,
  type ImmediateOptions,
  type ActionOptions,
  type CustomAction,
  type DataOf,
  type DataSpec,
  type Handler,
  type Input,
} from "./definition.js";
export { InputError } from "./errors.js";
export type { Account, InstallEvent, Mode, Phase } from "./events.js";
export { defineReverter, type Edit, type Json, type Revert } from "./journal/reverter.js";
export type { FileInfo, FileKind, FolderEntry } from "./machine/file-store.js";
export { MachineError, type MachineErrorCode } from "./machine/machine-error.js";
export type { View } from "./machine/registry-store.js";
export type { Product } from "./request.js";
export type { CapturedKey, CaptureOptions, Com } from "./session/com.js";
export type { ExecOptions, ExecResult } from "./session/exec.js";
export type { Files, WriteOptions } from "./session/files.js";
export type { RemoveOptions } from "./journal/file-changes.js";
export type { CommonFolders, UserFolders } from "./session/folders.js";
export type { Native } from "./session/native.js";
export type { RegistryData, RegistryType, RegistryValue } from "./session/registry-value.js";
export type { KeyOptions, Registry, SetOptions } from "./session/registry.js";
export type { Answer, Buttons, MessageOptions } from "./session/dialogue.js";
export { InstallerError } from "./installer/installer.js";
export type { ImmediateSession, Session } from "./session/session.js";
export type { ShellLink } from "./machine/shell.js";
export type { Shell } from "./session/shell.js";
export type { State } from "./session/state.js";
export type { Tasks } from "./session/tasks.js";
export type { User } from "./session/user.js";
export type { Live, RunFacts, RunModeName } from "./session/live.js";
export type {
  Cell,
  CellInput,
  ColumnInfo,
  LiveDatabase,
  SummaryInfo,
} from "./session/live/database.js";
export type {
  Components,
  DriveCost,
  FeatureAttribute,
  Features,
  InstallState,
  ItemState,
} from "./session/live/selection.js";
