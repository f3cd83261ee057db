import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Imports point one way: `toolchain` and `actions` use `runtime`, which uses neither. */
const forbid = (files, regex, message) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ["lib/", "**/dist/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["runtime/**/*.ts", "actions/**/*.ts", "toolchain/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  forbid("runtime/**", "\\.\\./(toolchain|actions)/", "runtime/ depends on nothing else here."),
  forbid(
    "actions/**",
    "\\.\\./(toolchain/|runtime/(?!index\\.js$))",
    "Ready operations use the public API alone: runtime/index.js.",
  ),
);
