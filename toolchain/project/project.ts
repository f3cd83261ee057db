import { readdirSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { findDefinitions, type Action } from "../../runtime/define/action.js";
import type { Config } from "../../runtime/define/config.js";
import { InputError } from "../../runtime/define/errors.js";
import { importModules } from "./import.js";
import { checkActions } from "./check-actions.js";
import { loadConfig } from "./config.js";
import { filesBesideWarnings } from "./files-beside.js";
import { idleActionWarnings } from "./idle-actions.js";
import { missingMemberWarnings } from "./missing-imports.js";

const SOURCE = /\.[cm]?[jt]s$/i;
const NO_ACTION = /^[._]|\.(?:d|test|spec)\.[cm]?[jt]s$/i;
const EXAMPLE = "export const action = customAction(async (session) => { … });";

/** A setup project, loaded and checked. */
export interface Project {
  root: string;
  config: Config;
  /** The action files, relative to `root`, in name order. */
  files: string[];
  actions: Action[];
  /** Their compiled code, as it was loaded here. */
  code?: Uint8Array;
}

function findFiles(root: string, folder: string): string[] {
  const path = resolve(root, folder);
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(
      `There are no actions: ${path} is not a folder. Run ca in your setup project, or make ` +
        `${folder}/hello.ts with: ${EXAMPLE}`,
    );
  }
  // By code unit, so that the order is the same on every machine.
  const byName = (a: string, b: string): number => (a.toLowerCase() < b.toLowerCase() ? -1 : 1);
  return readdirSync(path)
    .filter((name) => SOURCE.test(name) && !NO_ACTION.test(name))
    .sort()
    .sort(byName)
    .map((name) => relative(root, join(path, name)).replaceAll("\\", "/"));
}

/** Loading runs the top-level code of the action files, on this machine. */
export async function loadProject(folder: string, overrides?: Config): Promise<Project> {
  const root = resolve(folder);
  const config = await loadConfig(root, overrides);
  const actionsFolder = config.actions ?? "actions";
  const files = findFiles(root, actionsFolder);
  const { modules, code } = await importModules(root, files);
  const actions = checkActions(findDefinitions(modules));
  if (actions.length === 0) {
    throw new InputError(
      `There are no actions: no file in ${resolve(root, actionsFolder)} exports one. Add: ${EXAMPLE}`,
    );
  }
  return { root, config, files, actions, code };
}

/** What a build must say of the actions' code. It may compile that code once more. */
export async function warningsOf({ root, files, actions, code }: Project): Promise<string[]> {
  if (!code) return [];
  const bundle = Buffer.from(code).toString();
  return [
    ...(await missingMemberWarnings(root, files, bundle)),
    ...idleActionWarnings(root, files, actions),
    ...filesBesideWarnings(bundle),
  ];
}
