/** Which engine runs a project's actions. */
import { existsSync } from "node:fs";
import { InputError } from "../../runtime/define/errors.js";
import type { Project } from "../project/project.js";
import { describeLack, lacksOf } from "./bundle/lacks.js";
import { hostPath, LICENCE_PATH } from "./small/hosts.js";

export interface EngineChoice {
  engine: "node" | "small";
  /** Why the build took Node though the small engine was allowed, or that it need not have. */
  engineNote?: string;
}

const LACKS_SHOWN = 10;
const FITS =
  'These actions would fit the small engine, which saves about 34 MB: set engine: "auto" in ca.config.ts.';

const usingNode = (reason: string): EngineChoice => ({
  engine: "node",
  engineNote: `Using Node (+34 MB): ${reason}`,
});

/** What keeps a project from the small engine: in one line, and as an error with the remedy. */
async function obstacleOf(project: Project): Promise<{ line: string; error: string } | undefined> {
  const { arch = "x64", node } = project.config;
  if (node !== undefined) {
    const line = `the setting node asks for Node ${node}.`;
    return { line, error: `The engine is "small", but ${line} Remove one of the two settings.` };
  }
  const lacks = (await lacksOf(project)).map(describeLack);
  if (lacks.length > 0) {
    const more = (shown: number): string =>
      lacks.length > shown ? `, and ${lacks.length - shown} more` : "";
    return {
      line: `${lacks[0]}${more(1)}${lacks.length > 1 ? " (--engine small lists them)" : ""}.`,
      error:
        `The small engine lacks what the actions need:\n  ${lacks.slice(0, LACKS_SHOWN).join("\n  ")}` +
        `${more(LACKS_SHOWN)}\nDo without that, or set engine to "auto" or "node".`,
    };
  }
  if (existsSync(hostPath(arch)) && existsSync(LICENCE_PATH)) return undefined;
  const line =
    `this copy of msi-actions has no small engine for ${arch}. To get one, run ` +
    "`npm pack` in a clone of msi-actions, and install that tarball.";
  return { line, error: `The engine is "small", but ${line} Or set engine to "auto" or "node".` };
}

export async function chooseEngine(project: Project, isDebug: boolean): Promise<EngineChoice> {
  const { engine = "node" } = project.config;
  if (isDebug) return engine === "node" ? { engine } : usingNode("only Node can be debugged.");
  const obstacle = await obstacleOf(project);
  if (engine === "node") return obstacle ? { engine } : { engine, engineNote: FITS };
  if (!obstacle) return { engine: "small" };
  if (engine === "small") throw new InputError(obstacle.error);
  return usingNode(obstacle.line);
}
