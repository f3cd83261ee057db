const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof CODES;

const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
const hasColour =
  !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : process.stdout.isTTY && TERM !== "dumb");

/** One line for the terminal. Control characters in it are shown, not obeyed. */
export function paint(style: Style | undefined, line: string): string {
  const text = line.replace(
    /(?!\t)\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  return style && hasColour ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}
