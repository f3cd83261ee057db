import type { Action } from "../../runtime/action.js";
import { ACCOUNTS } from "../../runtime/events.js";
import { boundaryOf } from "../../runtime/wire.js";
import { parseCondition, propertiesIn } from "../condition/parse.js";
import { arrange, LAST, sameAnchor } from "./arrange.js";
import { accountFlag, batchRows, clearRowName, type Launcher } from "./batch-rows.js";
import { prelude } from "./prelude.js";
import {
  EXE_KEY,
  PREFIX,
  RELAY_KEY,
  Type,
  type Anchor,
  type Plan,
  type Row,
  type Slot,
} from "./rows.js";

const FAIL_PROPERTY = "CA_FAIL";
/** Windows Installer sets these itself, or lets them through anyway. */
const BUILT_IN = /^(?:ALLUSERS|REINSTALL|REMOVE|UPGRADINGPRODUCTCODE|TARGETDIR|ADDLOCAL)$/;

/** What the plan must know of the package. */
export interface Target {
  type: 2 | 18;
  /** For Type 18, the File key of actions.exe. */
  fileKey?: string;
  upgradeProperties: readonly string[];
  /** Its own custom actions. */
  packageActions?: readonly string[];
  perUser?: boolean;
}

/** The properties that an action's templates and condition name. */
export function propertiesOf({ references, options }: Action): string[] {
  const named = references.flatMap((text) =>
    [...text.matchAll(/\[([A-Za-z_][\w.]*)\]/g)].map((m) => m[1]!),
  );
  return [
    ...named,
    ...(options.condition ? propertiesIn(parseCondition(options.condition, "")) : []),
  ];
}

function closingRows(launcher: Launcher): Row[] {
  const relay = { source: RELAY_KEY };
  return [
    ...ACCOUNTS.map((account) => ({
      ...relay,
      action: clearRowName(account),
      type: Type.dll | Type.commit | Type.continue | accountFlag(account, launcher),
      target: "Commit",
      condition: clearRowName(account),
    })),
    {
      ...relay,
      action: `${PREFIX}fail`,
      type: Type.dll | Type.deferred,
      target: "Fail",
      condition: `${FAIL_PROPERTY}=1`,
    },
  ];
}

export function makePlan(actions: readonly Action[], target: Target): Plan {
  const launcher: Launcher = {
    type: target.type,
    source: target.fileKey ?? EXE_KEY,
    boundary: boundaryOf(actions),
    perUser: target.perUser ?? false,
  };
  const slots: Slot[] = [];
  const add = (anchor: Anchor, rows: Row[]): Slot => {
    let slot = slots.find((candidate) => sameAnchor(candidate, anchor));
    if (!slot)
      slots.push(
        (slot = {
          ...anchor,
          rows: [],
          owner: "msi-actions",
          needs: { installed: false, notRemoved: false },
        }),
      );
    slot.rows.push(...rows);
    return slot;
  };

  add(
    { side: "before", name: "InstallInitialize" },
    prelude(launcher.boundary, target.upgradeProperties),
  );
  for (const [index, batch] of arrange(actions, target.packageActions ?? []).entries()) {
    const [first] = batch.actions;
    const slot = add(batch.anchor, batchRows(batch, index + 1, launcher));
    if (first && slot.owner === "msi-actions") slot.owner = `${first.file}: ${first.name}`;
    if (target.type === Type.installedExe)
      slot.needs[batch.removal ? "notRemoved" : "installed"] = true;
  }
  add(LAST, closingRows(launcher));

  const isSettable = (name: string): boolean => name === name.toUpperCase() && !BUILT_IN.test(name);
  const secureProperties = [...new Set(actions.flatMap(propertiesOf))].filter(isSettable).sort();
  return { slots, secureProperties: [...secureProperties, FAIL_PROPERTY] };
}
