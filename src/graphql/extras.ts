import { requireOpen } from "../catalog/access/sealed.js";
import { viewsCost } from "../pricing/basis.js";
import type { Extra, Method } from "../pricing/method.js";
import { ageCount } from "../pricing/tariff.js";
import { allowFrequencies, prepare } from "../quotes/quote.js";
import type { Call } from "./call.js";
import type { Traced } from "./subjects/quotes/quotes.js";
/**
 * Runs one of a method's further calculations, such as its tariff, within a request's limits. The API and the exports
 * both use it.
 */
export async function runExtra<Input, Terms, Result>(
  call: Call,
  method: Method<unknown, Terms>,
  extra: Extra<Input, Terms, Result>,
  given: unknown,
  wanted?: string[],
): Promise<Traced<Result> & { input: Input }> {
  const name = Object.entries(method.extras ?? {}).find(([, each]) => each === extra)?.[0];
  if (!name) throw new TypeError(`The method ${method.name} does not list this extra`);
  const { input, basis, provenance } = await prepare(call.source, method, extra, given);
  if (name !== "tariff") requireOpen(call.source, provenance);
  allowFrequencies(call, extra, input);
  if (extra.cells) call.allowCells(...extra.cells(input));
  return {
    input,
    provenance,
    result: (await call.run(
      "extra",
      extra.cost(input) + viewsCost(basis, ageCount({ fromAge: 0, toAge: 0, ...Object(input) })),
      method.name,
      name,
      input,
      basis,
      wanted,
    )) as Result,
  };
}
