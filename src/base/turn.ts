let ending: Promise<void> | undefined;

/** Settles for all who wait at once, when the event loop has read what has arrived. */
export function endOfTurn(): Promise<void> {
  ending ??= new Promise((resolve) =>
    setImmediate(() => {
      ending = undefined;
      resolve();
    }),
  );
  return ending;
}
