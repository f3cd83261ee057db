import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";

/** A real msiexec: this computer's, or Wine's. */
export interface Installer {
  isWine: boolean;
  /** Holds the packages and the logs of one trial. */
  folder: string;
  /** Where Program Files is, as this computer's programs see it. */
  programFiles: string;
  /** Runs msiexec with no dialogs, and gives its exit code. `log` and a package are names in `folder`. */
  run(call: MsiexecCall): Promise<number>;
  close(): void;
}

export interface MsiexecCall {
  verb: "/i" | "/x";
  /** A package's name, or a product code. */
  subject: string;
  log: string;
  properties: Readonly<Record<string, string>>;
}

/** msiexec's arguments before the properties. `pathOf` takes a name in the trial's folder. */
export function switchesOf(
  { verb, subject, log }: MsiexecCall,
  pathOf: (name: string) => string,
): string[] {
  const target = subject.startsWith("{") ? subject : pathOf(subject);
  return [verb, target, "/qn", "/norestart", "/l*v", pathOf(log)];
}

/** With no pipes, which the services that a program starts would hold open. -1 if it was killed. */
export async function exitCodeOf(
  program: string,
  args: string[],
  options: SpawnOptions,
): Promise<number> {
  const [code] = await once(spawn(program, args, { ...options, stdio: "ignore" }), "exit");
  return (code as number | null) ?? -1;
}
