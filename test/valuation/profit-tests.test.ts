import { beforeAll, expect, test } from "vitest";
import { useServer } from "../support/server.js";
import { valuing } from "../support/valuation.js";

const api = useServer();
const { plan, table } = valuing(api);
const rates = (first) => Array.from({ length: 10 }, (_, year) => ((first + year) / 1000).toFixed(3));
const BASIS = { interest: "0.04", tables: [{ role: "mortality", table: { key: "reserving" } }] };

// The ten-year term policy of Dickson, Hardy and Waters, Actuarial Mathematics for Life Contingent Risks, chapter 13.
beforeAll(async () => {
  await plan("term", 60, rates(10));
  await api.mutate("tablePublish", { key: "reserving", minAge: 60, qx: rates(11) });
  await api.mutate("assumptionSetPublish", {
    key: "book",
    interest: "0.055",
    acquisitionExpense: 400,
    initialCommission: "0.2",
    commission: ["0.035"],
  });
});

const POLICY = {
  product: { key: "term" },
  answers: { age: 60, amount: 100_000, term: 10 },
  instalment: 1500,
  assumptions: { key: "book" },
  riskDiscountRate: "0.1",
};
const tested = (more, selection) => api.query("profitTest", { ...POLICY, ...more }, selection);

test("with net premium reserves it has the book's profits, margin, rate of return and premium for 5%", async () => {
  const selection =
    "signature(round: 2) npv(round: 2) margin(round: 4) irr(round: 3) paybackYear instalmentForTarget(round: 2) reserves(round: 2)";
  const { signature, reserves, ...figures } = await tested({ reserves: BASIS, targetMargin: "0.05" }, selection);
  expect(figures).toEqual({
    npv: "74.13",
    margin: "0.0077",
    irr: ["0.124"],
    paybackYear: 9,
    instalmentForTarget: "1575.21",
  });
  expect([signature[0], signature[3], signature[10], reserves[1], reserves[9], reserves[10]]).toEqual([
    "-700.00",
    "128.95",
    "113.37",
    "410.05",
    "475.45",
    "0.00",
  ]);
});

test("with no reserves the late years lose, and zeroised reserves take those losses away", async () => {
  const selection = "vector(round: 2) reserves(round: 2) npv(round: 2) irr";
  const [bare, zeroised] = [await tested({}, selection), await tested({ zeroise: true }, selection)];
  expect([bare.npv, bare.vector[10], bare.irr.length]).toEqual(["270.39", "-372.89", 2]);
  expect([zeroised.npv, zeroised.reserves[3], zeroised.reserves[9], zeroised.irr.length]).toEqual([
    "189.31",
    "247.62",
    "353.45",
    1,
  ]);
  expect(zeroised.vector.slice(3)).toEqual(["82.47", ...Array(7).fill("0.00")]);
});

// Sample question 34 of the Society of Actuaries' exam ALTAM.
test("a policy with lapses has two rates of return", async () => {
  const assumptions = {
    key: "exam",
    interest: "0.07",
    acquisitionExpense: 3000,
    initialCommission: "0.15",
    maintenanceExpense: 100,
    commission: ["0.05"],
  };
  await api.mutate("assumptionSetPublish", { ...assumptions, lapse: await table("lapses", "LAPSE", [0.1, 0]) });
  const policy = {
    product: await plan("short", 50, [0.05, 0.1]),
    answers: { age: 50, amount: 1e6, term: 2 },
    instalment: 80_000,
  };
  expect(
    await tested(
      { ...policy, assumptions: { key: "exam" }, riskDiscountRate: "0.2" },
      "signature npv(round: 2) irr(round: 3)",
    ),
  ).toEqual({
    signature: ["-15000", "31213", "-16062.885"],
    npv: "-143.95",
    irr: ["-0.067", "0.148"],
  });
});

test.each([
  [{ product: { key: "vitality" } }, "product"],
  [{ answers: { age: 60, amount: 1000 } }, "term"],
  [{ instalment: 0 }, "instalment"],
  [{ riskDiscountRate: 10 }, "riskDiscountRate"],
  [{ zeroise: true, reserves: BASIS }, "reserves"],
])("%j is refused", async (more, field) => {
  expect(await api.queryError("profitTest", { ...POLICY, ...more })).toMatchObject({ code: "BAD_USER_INPUT", field });
});

test("it is for staff alone, and a margin that no premium gives is null", async () => {
  expect((await api.as(null).queryError("profitTest", POLICY)).code).toBe("UNAUTHENTICATED");
  expect(await tested({ targetMargin: "0.99" }, "instalmentForTarget")).toEqual({ instalmentForTarget: null });
});
