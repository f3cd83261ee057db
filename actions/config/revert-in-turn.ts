/**
 * Takes edits back, latest first. Once a place's latest edit is taken back, so are its earlier ones,
 * whatever someone set between them; once it is found changed, none of them is.
 */
export function revertInTurn<Undo>(
  undos: readonly Undo[],
  format: {
    /** The edit as it applies to the file now. Undefined if its place cannot be found. */
    locate?(undo: Undo): Undo | undefined;
    placeOf(undo: Undo): string;
    isIntact(undo: Undo): boolean;
    takeBack(undo: Undo): void;
  },
  warn: (text: string) => void,
): void {
  const intact = new Map<string, boolean>();
  for (const stored of [...undos].reverse()) {
    const undo = format.locate ? format.locate(stored) : stored;
    if (!undo) {
      const place = format.placeOf(stored);
      warn(`${place} is in a list that was changed after the install, and stays as it is`);
      continue;
    }
    const place = format.placeOf(undo);
    if (!intact.has(place)) {
      intact.set(place, format.isIntact(undo));
      if (!intact.get(place)) warn(`${place} was changed after the install, and stays as it is`);
    }
    if (intact.get(place)) format.takeBack(undo);
  }
}
