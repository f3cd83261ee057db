import { EVENTS, isRemoval } from "../../runtime/events.js";
import { arrange, type Batch } from "../plan/arrange.js";
import { loadProject } from "../project/project.js";
import { makePackage } from "../simulate/package.js";
import { paint } from "./paint.js";
import { Status } from "./status.js";

export default async function listCommand({ json }: { json?: boolean }): Promise<number> {
  const { actions, config } = await loadProject(".");
  const { type, packageActions = [] } = config;
  const { sequence } = makePackage({ actions, type, packageActions }, 1);
  const position = ({ anchor }: Batch): number =>
    sequence.indexOf(anchor.name) * 2 + Number(anchor.side === "after");
  const batches = arrange(actions, packageActions)
    .filter((batch) => batch.actions.length > 0)
    .sort((a, b) => Number(a.removal) - Number(b.removal) || position(a) - position(b));
  const launches = batches.map(({ anchor, removal, account, actions: members }, index) =>
    members.map(({ name, file, events, mode, options }) => ({
      name,
      file,
      events: EVENTS.filter((event) => events.includes(event) && isRemoval(event) === removal),
      place: `${anchor.side} ${anchor.name}`,
      account,
      phase: mode,
      condition: options.condition ?? null,
      permanent: options.permanent ?? false,
      launch: index + 1,
    })),
  );
  if (json) {
    console.log(JSON.stringify(launches.flat(), null, 2));
    return Status.done;
  }
  const width = Math.max(...actions.map(({ name }) => name.length));
  for (const members of launches) {
    const { launch, place, account } = members[0]!;
    console.log(paint("bold", `Launch ${launch}: ${place}, as ${account}`));
    for (const { name, phase, events, condition, permanent } of members) {
      const when = `on ${events.join(", ")}${condition ? `; if ${condition.replace(/\s*\n\s*/g, " ")}` : ""}`;
      const line = `  ${name.padEnd(width)}  ${phase.padEnd("deferred".length)}  ${when}`;
      console.log(paint(undefined, permanent ? `${line}; permanent` : line));
    }
  }
  return Status.done;
}
