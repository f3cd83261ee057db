import { join, resolve } from "node:path";
import type { Config } from "../../runtime/define/config.js";
import { InputError } from "../../runtime/define/errors.js";
import { scheduleAppSearch } from "./app-search.js";
import { applyEdits } from "./edit/apply.js";
import { checkOwnRows } from "./check/own-rows.js";
import { secretNameWarning } from "./check/remembered.js";
import { NOTICES_FILE } from "../payload/bundle/notices.js";
import { inject, placeRows } from "./inject/inject.js";
import {
  checkConditions,
  checkNoModule,
  checkSequence,
  componentOf,
  findInstalledExe,
  targetOf,
} from "./inject/inspect.js";
import { withdrawRemembered } from "./inject/remembered.js";
import { Database } from "../../formats/msi/database.js";
import { archOfPackage } from "../payload/node/arch.js";
import { derivePackageCode } from "../../formats/msi/package-code.js";
import { makePlan, type Target } from "../plan/plan.js";
import { DLL_FILE, EXE_FILE, EXE_KEY, RELAY_FILE, type Plan } from "../plan/rows.js";
import { numberRows } from "../plan/sequence.js";
import { STANDARD_SEQUENCE } from "../../formats/msi/standard-actions.js";
import { tablesOf, type Tables } from "../plan/tables.js";
import { makePrograms } from "../payload/programs.js";
import { loadProject, warningsOf, type Project } from "../project/project.js";
import { checkPackedExe } from "../payload/sign/installed-exe.js";
import { signPackage } from "../payload/sign/sign.js";
import { identityOf } from "../payload/sign/version.js";
import { planWarnings, UNSIGNED } from "./warnings.js";
import { propertiesToDeclare, writeFragment } from "./wix/fragment.js";
import { writeWhole } from "../project/write-whole.js";

/** The settings of `ca.config.ts`, which these override. Paths are relative to `root`. */
export interface BuildOptions extends Config {
  /** The setup project's folder. Default: the working directory. */
  root?: string;
  /** Told each step of a slow first build. */
  progress?: (line: string) => void;
  /** Makes a debug build, which waits for a debugger on this port of 127.0.0.1. Never ship one. */
  debugPort?: number;
}

export interface BuildResult {
  /** The actions' names. */
  actions: string[];
  /** The engine that is in the package. */
  engine: "node" | "small";
  /** One line: why `"auto"` took Node, or that a Node build would fit the small engine. */
  engineNote?: string;
  /** `actions.exe`, or for Type 1 `actions.dll`. */
  exe: string;
  wxs: string;
  /** The third-party licence notices, to ship with the product. */
  notices: string;
  /** The package that was written, if one was given. */
  msi?: string;
  /** The properties that a WiX project must declare with `Secure="yes"`. */
  secureProperties: string[];
  /** The rows, by table, numbered for the usual sequence. */
  tables: Tables;
  warnings: string[];
}

/** `out` was given without `msi`. */
export class NoPackageError extends InputError {}

/** The plan for WiX, checked against the usual sequence as far as that goes. */
function planFragment({ actions, config }: Project, target: Target): Plan {
  const upgradeProperties = config.upgradeProperties ?? target.upgradeProperties;
  const plan = makePlan(actions, { ...target, upgradeProperties, hasNoUi: false });
  numberRows(
    { slots: plan.slots.filter(({ name }) => STANDARD_SEQUENCE.has(name)) },
    STANDARD_SEQUENCE,
  );
  return plan;
}

/**
 * Does what `ca build` does.
 *
 * @example
 * await build({ msi: "setup.msi" });
 */
export async function build({
  root = ".",
  progress,
  debugPort,
  ...overrides
}: BuildOptions = {}): Promise<BuildResult> {
  const project = await loadProject(root, overrides);
  const { config, actions } = project;
  const { type = 2, wix = 4, directory = "INSTALLDIR", packageActions, remember = [] } = config;
  if (config.out && !config.msi) {
    throw new NoPackageError(
      `The output is ${config.out}, but there is no package to start from. Name one with --msi, or the \`msi\` setting.`,
    );
  }

  // All that can be refused is looked at before the slow steps, and before anything is written.
  const input = config.msi && resolve(project.root, config.msi);
  const database = input ? Database.open(input) : undefined;
  const edited = { changes: [], warnings: [] as string[] };
  const archWarnings: string[] = [];
  if (database) {
    checkNoModule(database, input!);
    checkSequence(database, input!);
    config.arch ??= archOfPackage(database.summary.template, input!, (text) =>
      archWarnings.push(text),
    );
    // The edits are to find the defaults where the author put them.
    withdrawRemembered(database);
    applyEdits({ ...edited, database, name: input!, root: project.root }, config.edits ?? {});
    checkConditions(database, actions);
    edited.warnings.push(...scheduleAppSearch(database, input!, remember.length > 0));
  }
  const own = database
    ? targetOf(database)
    : {
        upgradeProperties: ["WIX_UPGRADE_DETECTED"],
        packageActions,
        perUser: config.perUser,
        dualPurpose: config.dualPurpose && !config.perUser,
      };
  const { hadSystemActions } = config;
  const known = { ...own, remember, defaults: config.properties, hadSystemActions };
  const plan = planFragment(project, { ...known, type });
  if (database) placeRows(database, makePlan(actions, { ...known, type }));
  const fragment = writeFragment(
    type === 18 ? planFragment(project, { ...known, type, component: EXE_KEY }) : plan,
    { wix, type, directory },
  );

  const outDir = resolve(project.root, config.outDir ?? "dist");
  const identity = identityOf(project, database);
  const signing = config.sign && { sign: config.sign, root: project.root };
  const { exe, relay, notices, warnings, ...choice } = await makePrograms(project, {
    identity,
    signing,
    outDir,
    progress,
    debugPort,
  });
  warnings.push(
    ...(await warningsOf(project)),
    ...archWarnings,
    ...planWarnings(actions, { ...known, type, hasSequence: !!database }),
  );
  if (!signing) warnings.push(UNSIGNED);
  const result: BuildResult = {
    ...choice,
    actions: actions.map((action) => action.name),
    exe: join(outDir, type === 1 ? DLL_FILE : EXE_FILE),
    wxs: join(outDir, "actions.wxs"),
    notices: join(outDir, NOTICES_FILE),
    secureProperties: propertiesToDeclare(plan),
    tables: tablesOf(plan, config.arch !== "x86"),
    warnings,
  };
  const writeOutputs = (): void => {
    writeWhole(result.exe, exe);
    writeWhole(join(outDir, RELAY_FILE), relay);
    writeWhole(result.wxs, fragment);
    writeWhole(result.notices, notices);
  };
  if (!input || !database) {
    warnings.push(...remember.flatMap(secretNameWarning));
    writeOutputs();
    return result;
  }
  result.warnings.push(...edited.warnings);

  let fileKey: string | undefined;
  if (type === 18) {
    try {
      fileKey = findInstalledExe(database, input, exe, result.exe);
      warnings.push(...checkPackedExe(database, input, fileKey, exe));
    } catch (error) {
      // The remedy is to package the new exe.
      writeOutputs();
      throw error;
    }
  }
  const component = fileKey && componentOf(database, fileKey);
  inject(database, {
    plan: makePlan(actions, { ...known, type, fileKey, component }),
    program: exe,
    relay,
    warn: (text) => result.warnings.push(text),
  });
  result.warnings.push(...checkOwnRows(database, input, actions, remember));
  result.msi = config.out ? resolve(project.root, config.out) : input;
  derivePackageCode(database);
  const bytes = signing ? await signPackage(signing, result.msi, database) : database.serialize();
  writeOutputs();
  writeWhole(result.msi, bytes);
  if (database.signed && !signing) {
    result.warnings.push(
      `The signature of ${input} could not be kept, since the package changed. Sign ${result.msi} again.`,
    );
  }
  return result;
}
