import { expect, test } from "vitest";
import { z } from "zod";
import { fillInputs, validateInputs } from "../../../runtime/define/inputs.js";
import { input } from "../../../runtime/define/definition.js";
import { actionOf } from "../../support/action.js";

const site = actionOf("Site", {
  data: {
    url: "http://[HOST]{:[PORT]}/",
    port: input("[PORT]", z.coerce.number().int().default(8080)),
    host: input("[HOST]", z.string().max(10)),
  },
});

test("a reference that two keys use is sent once and fills both", () => {
  expect(site.references).toEqual(["[HOST]", "[PORT]"]);
  expect(fillInputs(site, ["db", "81"])).toEqual({ url: "http://db:81/", port: "81", host: "db" });
});

test("schemas convert, and the result cannot be changed", async () => {
  const data = await validateInputs(site, fillInputs(site, ["db", "81"]));
  expect(data).toEqual({ url: "http://db:81/", port: 81, host: "db" });
  expect(Object.isFrozen(data)).toBe(true);
});

test("an empty value is undefined to a schema, and empty text without one", async () => {
  expect(await validateInputs(site, { host: "db" })).toEqual({ url: "", port: 8080, host: "db" });
});

test("every wrong input is reported, with its value and its property", async () => {
  await expect(validateInputs(site, { port: "8\n0", host: "" })).rejects.toThrow(
    /^data\.port is "8\\n0": .* Give \[PORT\] a valid value\.\ndata\.host is empty: .* Give \[HOST\]/,
  );
});

test("a long wrong value is cut short in the message", async () => {
  await expect(validateInputs(site, { host: "x".repeat(5000) })).rejects.toThrow(/ "x{200}…": /);
});

test("an asynchronous refinement is awaited", async () => {
  const schema = z.string().refine(async (text) => text === "free", "the name is taken");
  const action = actionOf("Check", { data: { name: input("[NAME]", schema) } });
  await expect(validateInputs(action, { name: "used" })).rejects.toThrow("the name is taken");
});

test("a key named like a member of Object is an ordinary key", async () => {
  const action = actionOf("Odd", { data: { constructor: "[A]" } });
  expect(Object.entries(await validateInputs(action, {}))).toEqual([["constructor", ""]]);
});

test.each([
  [z.number(), "81", "convert it with z.coerce.number()."],
  [z.int().default(1), "81", "convert it with z.coerce.number()."],
  [z.boolean(), "1", "convert it with z.stringbool()."],
  [z.number(), "", "Give [X] a valid value."],
  [z.coerce.number(), "http", "Give [X] a valid value."],
  [z.coerce.number().int(), "1.5", "Give [X] a valid value."],
  [z.coerce.bigint(), "http", "Give [X] a valid value."],
  [z.coerce.date(), "never", "Give [X] a valid value."],
])("the remedy blames the schema only if no text can pass it: %#", async (schema, x, remedy) => {
  const action = actionOf("Check", { data: { x: input("[X]", schema) } });
  await expect(validateInputs(action, { x })).rejects.toThrow(remedy);
});
