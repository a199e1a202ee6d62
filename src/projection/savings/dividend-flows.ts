import { at } from "../../base/lists.js";
import { annuityDue, type Cover, levelCover } from "../../policy/stream.js";
import { accruedValue } from "../../pricing/savings/dividends.js";
import { benefitsPaid } from "../benefits.js";
import { DOUBLES } from "../doubles.js";
import type { Projection } from "../projection.js";
import { ownBenefits } from "../timetable.js";
import type { DividendRun } from "./dividends.js";

/** What a policy's dividends add to its benefits. Adds to the flows, and returns a present value. */
export function dividendsPaid(projection: Projection, run: DividendRun): number {
  const { position, holding, assumptions } = projection;
  const { steps, contract } = position.model;
  const [{ covers }, { use, amount, deathShare, maturity }] = [at(contract.policy.parts, 0), run.course];
  if (holding.amounts[0] === 0) return 0;
  const years = steps.months / 12;
  const yearly = levelCover("dividends", annuityDue(at(covers, 0).states, years, 1), "TERM");
  // What has accrued is paid when the plan's death benefit is. A pure endowment pays it at the year's end.
  const onDeath: Cover = { ...(covers.find(({ on }) => on === "DEATH") ?? yearly), on: "DEATH", from: run.first };
  const toSurvivors: Cover = { ...yearly, on: "SURVIVAL", arrears: true, from: Math.max(0, run.first - 1) };
  const atAnniversary = (year: number): number => {
    const own = run.at(year);
    const matures = maturity && year === contract.policy.term;
    return (
      (use === "CASH" ? own.dividend : 0) +
      (matures ? accruedValue(own, maturity.share, DOUBLES) + maturity.terminalBonus : 0)
    );
  };
  const benefits = ownBenefits(
    [
      [onDeath, (year) => accruedValue(run.at(year), deathShare, DOUBLES) / amount],
      [toSurvivors, (year) => atAnniversary(year + 1) / amount],
    ],
    steps,
    assumptions.claimsAt !== "AS_PRICED",
  );
  return benefitsPaid(projection, benefits, { paid: (step) => holding.scale * run.cashValue(steps.start(step + 1)) });
}
