import { Option, type Command } from "commander";

type Handlers = typeof import("./msi.js");

/** Declares `ca msi`. Its code is loaded only when it is used. */
export function addMsiCommands(program: Command): void {
  const msi = program.command("msi").description("show or edit a built package");
  const command = (name: keyof Handlers, description: string): Command =>
    msi
      .command(name)
      .description(description)
      .argument("<msi>", "the package")
      .action(async (...args: unknown[]) => {
        const handler = (await import("./msi.js"))[name] as (...args: unknown[]) => void;
        handler(...args);
      });
  const show = (name: keyof Handlers, description: string): Command =>
    command(name, description).option("--json", "print an array of the same");
  const edit = (name: keyof Handlers, description: string): Command =>
    command(name, description).option("--out <file>", "where to write it (default: in place)");

  show("tables", "list the tables");
  show("rows", "show a table's rows").argument("<table>", "such as Property");
  show("actions", "show the custom actions in order, with their types decoded");
  edit("property", "set properties").argument("<NAME=value...>", "an empty value removes it");
  edit("version", "set the product's version")
    .argument("<from>", "a version, a package.json, an assembly or an exe")
    .addOption(
      new Option("--field <field>", "which of a program's versions").choices([
        "assembly",
        "file",
        "product",
      ]),
    )
    .option("--new-product-code", "as a major upgrade needs");
  edit("registry", "put a .reg file in the Registry table")
    .argument("<file>", "the .reg file")
    .argument("[Name=value...]", "what [Name] stands for")
    .addOption(
      new Option("--scope <scope>", "whose HKEY_CLASSES_ROOT (default: the install's)").choices([
        "machine",
        "user",
      ]),
    )
    .addOption(new Option("--view <bits>", "default: the package's").choices(["32", "64"]))
    .option("--feature <id>", "the feature that installs the values")
    .option("--assembly <file>", "fills [AssemblyVersion], [AssemblyFullName] and [RuntimeVersion]")
    .option("--encoding <name>", "of a file with no byte order mark");
  edit("replace", "remove another product when this one is installed").argument(
    "<product>",
    "its package or its upgrade code",
  );
}
