import { expect, test } from "vitest";
import { copyExample, runLifeCycle } from "../support/example.js";
import { readText, regValue } from "../support/index.js";

test("the hello example's file and value come with the product, and go with it", () => {
  const example = copyExample("hello");
  const state = () => [
    readText("%ProgramFiles%\\Hello\\port.txt"),
    regValue("HKLM\\Software\\Hello", "Port"),
  ];
  runLifeCycle([example.build("1.0.0"), example.build("2.0.0")], {
    machineKeys: ["HKLM\\Software\\Hello"],
    properties: { PORT: "9000" },
    installed: () => expect(state()).toEqual(["9000\n", 9000]),
    gone: () => expect(state()).toEqual([undefined, undefined]),
  });
});
