import type { Action } from "../../runtime/define/action.js";
import { EVENTS, isRemoval } from "../../runtime/define/events.js";
import { arrange, arrangeUi, type Batch } from "../plan/arrange.js";
import { PREFIX } from "../plan/rows.js";
import { loadProject, warningsOf } from "../project/project.js";
import { makePackage } from "../simulate/product/package.js";
import { paint } from "./paint.js";
import { Status } from "./status.js";
import { typeSetting } from "./type.js";

export default async function listCommand({
  json,
  type: flag,
}: {
  json?: boolean;
  type?: string;
}): Promise<number> {
  const project = await loadProject(".", typeSetting(flag));
  const { actions, config } = project;
  for (const warning of await warningsOf(project)) console.error(`warning: ${warning}`);
  const { type, packageActions = [] } = config;
  const { sequence } = makePackage({ actions, type, packageActions }, 1);
  const position = ({ anchor }: Batch): number =>
    sequence.indexOf(anchor.name) * 2 + Number(anchor.side === "after");
  const batches = arrange(actions, packageActions)
    .filter((batch) => batch.actions.length > 0)
    .sort((a, b) => Number(a.removal) - Number(b.removal) || position(a) - position(b));
  const groups: { place: string; removal?: boolean; actions: Action[] }[] = [
    ...arrangeUi(actions).map(({ anchor, action }) => ({
      place: `${anchor.side} ${anchor.name} in the UI sequence`,
      actions: [action],
    })),
    ...batches.map((batch) => ({ ...batch, place: `${batch.anchor.side} ${batch.anchor.name}` })),
    ...actions
      .filter(({ options }) => options.sequence === "none")
      .map((action) => ({ place: `when ${PREFIX}do.${action.name} is called`, actions: [action] })),
  ];
  const launches = groups.map(({ place, removal, actions: members }, index) =>
    members.map(({ name, file, events, mode, account, options }) => ({
      name,
      file,
      events: EVENTS.filter(
        (event) => events.includes(event) && (mode === "immediate" || isRemoval(event) === removal),
      ),
      place,
      account: mode === "immediate" ? "user" : account,
      phase: mode,
      condition: options.condition ?? null,
      feature: options.feature,
      component: options.component,
      permanent: options.permanent ?? false,
      launch: index + 1,
    })),
  );
  if (json) {
    console.log(JSON.stringify(launches.flat(), null, 2));
    return Status.done;
  }
  const width = Math.max(...actions.map(({ name }) => name.length));
  const phaseWidth = Math.max("deferred".length, ...actions.map(({ mode }) => mode.length));
  for (const members of launches) {
    const { launch, place, account } = members[0]!;
    console.log(paint("bold", `Launch ${launch}: ${place}, as ${account}`));
    for (const { name, phase, events, condition, feature, component, permanent } of members) {
      const owners = [feature && `; feature ${feature}`, component && `; component ${component}`];
      const when = `on ${events.join(", ")}${condition ? `; if ${condition.replace(/\s*\n\s*/g, " ")}` : ""}`;
      const line = `  ${name.padEnd(width)}  ${phase.padEnd(phaseWidth)}  ${when}${owners.join("")}`;
      console.log(paint(undefined, permanent ? `${line}; permanent` : line));
    }
  }
  return Status.done;
}
