import { expect, test } from "vitest";
import { endOfTurn } from "../../src/base/turn.js";

test("those who wait for the end of one turn take each step together, and a later one waits for the next", async () => {
  const steps = [];
  const run = async (name) => {
    await endOfTurn();
    steps.push(`${name}1`);
    await null;
    steps.push(`${name}2`);
  };
  const first = run("a").then(() => run("c"));
  await null;
  const second = run("b");
  setImmediate(() => steps.push("next"));
  await Promise.all([first, second]);
  expect(steps).toEqual(["a1", "b1", "a2", "b2", "next", "c1", "c2"]);
});
