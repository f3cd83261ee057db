import type { Row } from "./column.js";

/** A column: its name, its definition as `.idt` files write it, and its `_Validation` cells. */
export type StandardColumn = readonly [name: string, definition: string, validation: Row];

const rule = (category: string, description: string): Row => ({
  Category: category,
  Description: description,
});
const range = (min: number, max: number, description: string): Row => ({
  MinValue: min,
  MaxValue: max,
  Description: description,
});

const SEQUENCE: readonly StandardColumn[] = [
  ["Action", "s72", rule("Identifier", "The action to run.")],
  ["Condition", "S255", rule("Condition", "The action is skipped when this is false.")],
  ["Sequence", "I2", range(-4, 32767, "The action's place in the sequence.")],
];

const TABLES = {
  ActionText: [
    ["Action", "s72", rule("Identifier", "The action described.")],
    ["Description", "L0", rule("Text", "Shown and logged while the action runs.")],
    ["Template", "L0", rule("Template", "Formats the action's data messages.")],
  ],
  Binary: [
    ["Name", "s72", rule("Identifier", "The name of the data.")],
    ["Data", "v0", rule("Binary", "The data.")],
  ],
  CustomAction: [
    ["Action", "s72", rule("Identifier", "The name of the action.")],
    ["Type", "i2", range(1, 32767, "The kind of action, with its option flags.")],
    ["Source", "S72", rule("CustomSource", "Where the code is, according to the type.")],
    ["Target", "S255", rule("Formatted", "What to run or set, according to the type.")],
    ["ExtendedType", "I4", range(0, 2147483647, "Further option flags.")],
  ],
  InstallExecuteSequence: SEQUENCE,
  InstallUISequence: SEQUENCE,
  Property: [
    ["Property", "s72", rule("Identifier", "The name of the property.")],
    ["Value", "l0", rule("Text", "Its initial value.")],
  ],
} satisfies Record<string, readonly StandardColumn[]>;

/** A table of Windows Installer's schema that can be added to a package. */
export type StandardTable = keyof typeof TABLES;

/** The columns of a standard table. In each of these tables the first column is the key. */
export function standardColumns(table: StandardTable): readonly StandardColumn[] {
  return TABLES[table];
}
