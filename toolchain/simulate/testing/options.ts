/** Checks what a test passes. A test runner checks no types, and a mistake must not make it pass. */
import { InputError } from "../../../runtime/define/errors.js";
import { didYouMean } from "../../project/suggest.js";

export const PACKAGE_OPTIONS = [
  ...["files", "assets", "defaults", "tables", "msi", "type", "remember", "packageActions"],
  ...["hadSystemActions", "upgradeOrder"],
];

/** An unknown option is only a warning, since released tests may pass one. */
export function checkTestOptions(call: string, options: object, known: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (!known.includes(name)) {
      const hint = didYouMean(name, known) || ` Its options are ${known.join(", ")}.`;
      console.warn(`${call} has no option ${name}, and passes over it.${hint}`);
    } else if ((name === "files" || name === "assets") && Array.isArray(value)) {
      throw new InputError(
        `${call}: ${name} is an array. Give each file's content by its name, as in { "app.ini": "port=1" }.`,
      );
    }
  }
}
