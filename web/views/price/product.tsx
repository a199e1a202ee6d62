import type { ComponentChildren, JSX } from "preact";
import { edit, Link, type Parameters, wholeOrNone } from "../../address";
import { graphiqlAddress, picked, request, useLatest, useLoaded } from "../../api";
import { today } from "../../format";
import { PlanIllustration, ProductForm, type ProductMethod, ProductPrice } from "../../generated/operations";
import { answersInWords, ask, without } from "../../parts/answers";
import { Field } from "../../parts/fields";
import { hasSavings, Illustration, RETURNS } from "../../parts/illustration";
import { NotInForce } from "../../parts/in-force";
import { Answers, useTidyAnswers } from "../../parts/questions";
import { Headline } from "../../parts/quote";
import { cardOf } from "../../parts/rate-card";
import { addressOfVersion } from "../../parts/versions";
import { PlanValues, VALUES_ON } from "./plan-values";
import { Pricing } from "./pricing";
import { COMPARED, Tariff } from "./tariff";

/** Any stored product. All that it shows comes from the product's own questions. */

/** The parameters of the tariff's day and of a budget. No question has such a name. */
const [ON, BUDGET] = ["tariff.on", "quote.budget"];

const NO_ANSWERS = ["view", "product", "version", ON, BUDGET, COMPARED, VALUES_ON, ...Object.keys(RETURNS)];

/** The question that a budget answers. A fund has none. */
const AMOUNTS: Partial<Record<ProductMethod, string>> = {
  PLAN: "amount",
  WHOLE_LIFE: "sumInsured",
  PENSION: "pension",
};

interface ProductProps {
  productKey: string;
  method: ProductMethod | undefined;
  parameters: Parameters;
  picker: ComponentChildren;
}

export function Product({ productKey: key, method, parameters, picker }: ProductProps): JSX.Element {
  const { version, [ON]: on, [BUDGET]: budget, [COMPARED]: compared, [VALUES_ON]: valuesOn } = parameters;
  const entered = without(parameters, ...NO_ANSWERS);
  const amountName = method && AMOUNTS[method];
  const solved = budget === undefined ? undefined : amountName;
  const loaded = useLoaded(JSON.stringify([key, version, on, budget, entered]), async () => {
    const named = { key, version: wholeOrNone(version), on: (!version && on) || undefined };
    const load = (answers: Parameters) => request(ProductForm, { ...named, answers });
    const { data: asked, fault } = await ask(load, ({ product }) => product?.questions, entered, solved);
    if (fault) return { outcome: { fault, data: undefined } };
    const product = { key, version: asked.form.product?.version ?? 0 };
    const variables = { product, answers: asked.answers, budget: solved && budget };
    const unfilled = {
      data: undefined,
      fault: { code: "BAD_USER_INPUT", field: "budget", message: "Enter the most that one instalment may cost." },
    };
    return { asked, variables, outcome: solved && !budget?.trim() ? unfilled : await request(ProductPrice, variables) };
  });
  const asked = useLatest(loaded?.asked);
  // The amount that a budget stands in for stays in the address, for the way back to the price.
  useTidyAnswers(loaded?.asked, without(entered, solved));
  const { variables, outcome } = loaded ?? {};
  const shown = loaded && !loaded.asked ? undefined : asked?.form.product;
  const { questions, planTerms } = asked?.form.product ?? {};
  // The customer chooses an account's premium, so such a plan has no budget to solve and no tariff.
  const amount = planTerms?.account ? undefined : questions?.find(({ name }) => name === amountName);

  /** The policy that was priced, with the amount that a budget has found. */
  const policyOf = ({ amount: found }: { amount: string | null }) =>
    variables && {
      product: variables.product,
      answers: { ...variables.answers, ...(solved && { [solved]: found ?? "" }) },
    };

  const form = [
    picker,
    <Field
      key="on"
      name="on"
      label="Tariff in force on"
      type="date"
      value={on ?? (version ? "" : today())}
      hint={version && `Version ${version} is chosen. Give a day to use that day's version.`}
      onInput={(day) => edit(ON, day, { version: undefined })}
    />,
    (amount ?? solved) && (
      <Field
        key="find"
        name="find"
        label="Find"
        value={solved ? "amount" : ""}
        options={[
          ["", "The price"],
          ["amount", "What a budget buys"],
        ]}
        onInput={(find) => edit(BUDGET, find ? (outcome?.data?.quote?.headline.amount ?? "") : undefined)}
      />
    ),
    solved && (
      <Field
        key="budget"
        name="budget"
        label="Budget for each instalment"
        value={budget}
        numeric
        fault={outcome?.fault}
        onInput={(text) => edit(BUDGET, text)}
      />
    ),
    asked && <Answers key="answers" asked={asked} fault={outcome?.fault} />,
  ];
  return (
    <Pricing
      title={asked?.form.product?.title ?? "Price"}
      intro={
        shown && (
          <>
            <p class="muted">
              <Link to={addressOfVersion("Product", key, shown.version)}>Version {shown.version}</Link>, in force from{" "}
              {shown.effectiveFrom}
            </p>
            <NotInForce product={shown} addressOf={() => ({ ...parameters, version: undefined, [ON]: undefined })} />
          </>
        )
      }
      policy={[asked && answersInWords(asked), solved && `Budget: ${budget}`].filter(Boolean).join(", ")}
      form={form}
      fields={[...(asked?.questions ?? []), { name: "budget", label: "Budget for each instalment" }]}
      query={{ outcome, graphiql: variables ? graphiqlAddress(ProductPrice, variables) : "" }}
      lead={({ amount: found, headline }) =>
        solved &&
        found && (
          <div>
            <Headline
              label={`${amount?.label} that the budget buys`}
              amount={found}
              rounded={found}
              currency={headline.currency}
            />
          </div>
        )
      }
      first={(quote) => {
        const policy = policyOf(quote);
        return (
          policy &&
          hasSavings(planTerms) && (
            <Illustration
              key={quote.receipt}
              terms={planTerms}
              currency={quote.headline.currency}
              graphiql={graphiqlAddress(PlanIllustration, policy)}
              load={async (returns) =>
                picked(await request(PlanIllustration, { ...policy, returns }), (data) => data.quote)
              }
            />
          )
        );
      }}
    >
      {(quote) => {
        const policy = policyOf(quote);
        if (!policy || !asked) return null;
        const { product, answers } = policy;
        const age = quote.__typename === "PlanQuote" ? quote.age : undefined;
        const card = cardOf({ ...asked, answers }, { stride: 1, compared, age });
        return (
          <>
            {quote.__typename === "PlanQuote" && (
              <PlanValues policy={policy} currency={quote.headline.currency} on={valuesOn} />
            )}
            {card && !planTerms?.account && (
              <Tariff product={product} card={card} asked={asked} headline={quote.headline} />
            )}
          </>
        );
      }}
    </Pricing>
  );
}
