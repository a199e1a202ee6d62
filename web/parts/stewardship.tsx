import type { JSX } from "preact";
import { amend } from "../address";
import { request } from "../api";
import { asMoment } from "../format";
import { type KeptFragment, SetAudience, type VersionType, Withdraw } from "../generated/operations";
import { Action } from "./action";
import { Field } from "./fields";
import { useActorNames } from "./people";
import { useHasRole } from "./roles";
import { Empty, Section } from "./status";

/** What an actuary can do to a version once it is stored: keep its key to staff, and withdraw it. */

const TYPES: Record<KeptFragment["__typename"], { type: VersionType; ends: string; isStaffOnly?: boolean }> = {
  Table: { type: "TABLE", ends: "Nothing more is sold on it, or on a table built from it. Its records still replay." },
  LoadingSet: { type: "LOADING_SET", ends: "Nothing more is sold on it. Its records still replay." },
  Product: { type: "PRODUCT", ends: "Nothing more is sold on it. Its records still replay." },
  AssumptionSet: { type: "ASSUMPTION_SET", ends: "Valuations that used it keep their results.", isStaffOnly: true },
  Portfolio: { type: "PORTFOLIO", ends: "Valuations that used it keep their results.", isStaffOnly: true },
};

export function Withdrawn({ version: { version, withdrawal } }: { version: KeptFragment }): JSX.Element | null {
  const nameOf = useActorNames();
  return (
    withdrawal && (
      <p class="callout caution" role="status">
        Version {version} was withdrawn by {nameOf(withdrawal.by)}, {asMoment(withdrawal.at)}: {withdrawal.reason}
      </p>
    )
  );
}

function AudienceChange({ version: { __typename, key, audience } }: { version: KeptFragment }): JSX.Element {
  const wanted = audience === "PUBLIC" ? "STAFF" : "PUBLIC";
  return (
    <details>
      <summary>{wanted === "STAFF" ? "Make it confidential" : "Make it public"}</summary>
      <Empty>
        {wanted === "PUBLIC"
          ? `Only staff see ${key} now. Everyone who may read this server will see all its versions.`
          : `Everyone sees ${key} now. Only staff will see any of its versions. ${
              __typename === "Product"
                ? "Customers can then get no price for it."
                : "A public product that rests on it still gives prices."
            } What has been public may have been copied.`}
      </Empty>
      <Action
        send={({ reason = "" }) =>
          request(SetAudience, { input: { type: TYPES[__typename].type, key, audience: wanted, reason } })
        }
      >
        <Field name="reason" label="Why its audience changes" required />
        <button type="submit">{wanted === "STAFF" ? "Keep to staff" : "Show to everyone"}</button>
      </Action>
    </details>
  );
}

export function Stewardship({ version: own }: { version: KeptFragment }): JSX.Element | null {
  const { __typename, key, version, withdrawal, audience } = own;
  const { type, ends, isStaffOnly } = TYPES[__typename];
  const isActuary = useHasRole("ACTUARY");
  if (!isActuary || (isStaffOnly && withdrawal)) return null;
  return (
    <Section key={`${key} ${version}`} title={isStaffOnly ? "Withdrawal" : "Audience and withdrawal"}>
      {!isStaffOnly && <AudienceChange key={audience} version={own} />}
      {!withdrawal && (
        <details>
          <summary>Withdraw this version</summary>
          <Empty>This cannot be undone. {ends}</Empty>
          <Action
            send={({ reason = "" }) => request(Withdraw, { input: { type, key, version, reason } })}
            onDone={() => {
              // The key alone would now mean the version before, and the page would offer to withdraw that one.
              amend({ key, version: String(version) });
              scrollTo(0, 0);
            }}
          >
            <Field name="reason" label="Why it is withdrawn" required />
            <button type="submit" class="danger">
              Withdraw version {version}
            </button>
          </Action>
        </details>
      )}
    </Section>
  );
}
