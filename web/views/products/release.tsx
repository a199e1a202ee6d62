import type { JSX } from "preact";
import { picked, request, useLatest, useQuery } from "../../api";
import { today } from "../../format";
import { type ProductPublishInput, PublishProduct, VersionInForce } from "../../generated/operations";
import { Field } from "../../parts/fields";
import { useKeptChoices } from "../../parts/kept-choices";
import { audienceIn, audienceOptions, Release } from "../../parts/release";

/** What a new version does to the prices of a key that is taken. */
function Replaces({ input: { key, effectiveFrom } }: { input: ProductPublishInput }): JSX.Element | null {
  const { outcome } = useQuery(VersionInForce, { key, on: effectiveFrom });
  if (!outcome) return null;
  const replaced = outcome.data?.product;
  const later = replaced?.versions.filter((each) => each.effectiveFrom > effectiveFrom && !each.withdrawal) ?? [];
  const [next] = later.toSorted((a, b) => a.effectiveFrom.localeCompare(b.effectiveFrom));
  return (
    <>
      {replaced
        ? `From ${effectiveFrom}, it replaces version ${replaced.version}, “${replaced.title}”, in every new quote.`
        : `It is in force from ${effectiveFrom}, before any other version.`}
      {next && ` Version ${next.version} still takes over on ${next.effectiveFrom}.`}
      {effectiveFrom < today() && (
        <strong> That day has passed, so the version is backdated. Change effectiveFrom unless you mean that.</strong>
      )}
    </>
  );
}

/** `input` is undefined while the file is being read or has a fault. */
export function ProductRelease({
  draft,
  input,
  onStored,
}: {
  /** The name under which the tab keeps the file. */
  draft: string;
  input: ProductPublishInput | undefined;
  onStored(): void;
}): JSX.Element {
  const known = useLatest(input);
  const choices = useKeptChoices(draft);
  const asTheFileSays = audienceOptions("As the file says");
  return (
    <Release
      type="Product"
      versionKey={input?.key ?? ""}
      replaces={input && <Replaces input={input} />}
      inputOf={({ expectedVersion, ...heading }, { audience, loadingsAudience, hidden }): ProductPublishInput => ({
        expectedVersion,
        effectiveFrom: today(),
        ...input,
        ...heading,
        ...(audience && { audience: audienceIn(audience) }),
        ...(loadingsAudience && { ownLoadingsAudience: audienceIn(loadingsAudience) }),
        ...(hidden && { hiddenUntilEffective: hidden === "true" }),
      })}
      publish={async (own) =>
        picked(await request(PublishProduct, { input: own }), ({ productPublish }) => productPublish)
      }
      changeOf={(productPublish) => ({ productPublish })}
      onStored={() => {
        choices.discard();
        onStored();
      }}
    >
      <div class="grid level">
        <Field {...choices.field("audience")} label="Who may see the product" options={asTheFileSays} />
        {known?.ownLoadings && (
          <Field {...choices.field("loadingsAudience")} label="Who may see its loadings" options={asTheFileSays} />
        )}
        <Field
          {...choices.field("hidden")}
          label="Before its first day"
          options={[
            ["", "As the file says"],
            ["true", "Hide this version"],
            ["false", "Show this version"],
          ]}
        />
      </div>
    </Release>
  );
}
