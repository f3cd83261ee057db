/** What Type 1 actions did besides changing the machine, as text for people. */
import type { Shown } from "../simulate/live/screen.js";
import type { TimelineStep } from "../simulate/timeline.js";
import { paint } from "./paint.js";

const WIDTH_LIMIT = 300;
const cut = (text: string): string =>
  text.length > WIDTH_LIMIT ? `${text.slice(0, WIDTH_LIMIT)}…` : text;

export function showSettings(
  { properties = {}, scheduled = {} }: Pick<TimelineStep, "properties" | "scheduled">,
  indent = "",
): string[] {
  return [
    ...Object.entries(properties).map(
      ([name, value]) => `set ${name}=${JSON.stringify(cut(value))}`,
    ),
    ...Object.entries(scheduled).map(([name, data]) => `scheduled ${name} with ${cut(data)}`),
  ].map((line) => paint("cyan", indent + line));
}

export function showUi(ui: Shown | undefined, indent = ""): string[] {
  return [
    ...(ui?.messages ?? []).map(
      ({ kind, buttons, text }) => `message (${kind}, ${buttons}): ${JSON.stringify(text)}`,
    ),
    ...(ui?.reboot ? ["a restart is requested"] : []),
  ].map((line) => paint("cyan", indent + line));
}
