import type { JSX } from "preact";
import { Link, type Parameters } from "../../address";
import { request, useLatest, useQuery } from "../../api";
import { asMoment, asWords } from "../../format";
import { Approve, ProposalDetail, ProposalList, Reject } from "../../generated/operations";
import { Action } from "../../parts/action";
import { Field } from "../../parts/fields";
import { IndexList, NextPage } from "../../parts/index-list";
import { useActorNames } from "../../parts/people";
import { useHasRole } from "../../parts/roles";
import { Empty, Loaded, Notices, Section } from "../../parts/status";
import { Facts } from "../../parts/tables";
import { Differences } from "../../parts/versions";
import { MovedPrices, RecordedQuotes } from "./prices";

function Decision({ id, canApprove }: { id: string; canApprove: boolean }): JSX.Element {
  const isActuary = useHasRole("ACTUARY");
  if (!isActuary)
    return (
      <Section title="Decision">
        {isActuary === false && <Empty>Approving or rejecting this proposal needs the role ACTUARY.</Empty>}
      </Section>
    );
  return (
    <Section title="Decision">
      <Empty>Another key or person than the author approves. All the changes then land together.</Empty>
      <Action send={({ reason = "", how }) => request(how === "approve" ? Approve : Reject, { input: { id, reason } })}>
        <Field name="reason" label="Reason" required />
        {/* Enter in the field must not decide. */}
        <button type="submit" hidden disabled />
        <button type="submit" name="how" value="approve" disabled={!canApprove}>
          Approve
        </button>
        <button type="submit" name="how" value="reject" class="second">
          Reject
        </button>
      </Action>
    </Section>
  );
}

function Proposal({ id, parameters }: { id: string; parameters: Parameters }): JSX.Element {
  const query = useQuery(ProposalDetail, { id });
  const nameOf = useActorNames();
  return (
    <Loaded query={query}>
      {({ proposal }) =>
        proposal && (
          <>
            <h1>{proposal.reason}</h1>
            <Facts
              facts={{
                Status: <span class={`badge ${proposal.status.toLowerCase()}`}>{asWords(proposal.status)}</span>,
                Proposed: `by ${nameOf(proposal.author)}, ${asMoment(proposal.createdAt)}`,
                Decided:
                  proposal.decidedAt &&
                  `by ${nameOf(proposal.decidedBy)}, ${asMoment(proposal.decidedAt)}: ${proposal.decisionReason}`,
              }}
            />
            <Notices
              notices={[
                ...proposal.conflicts.map((conflict) => `It is out of date. ${conflict}`),
                ...proposal.audienceChanges,
              ].map((message) => ({ message }))}
            />
            <Section title="What changes" graphiql={query.graphiql}>
              {proposal.changes.map(({ type, key, version, before, settings, notices, differences }) => (
                <details
                  key={`${type} ${key} ${version}`}
                  open={before !== null || type !== "TABLE" || settings.length > 0}
                >
                  <summary>
                    {asWords(type)} {key}, version {version}:{" "}
                    {before
                      ? `${differences.length} changed from ${before.version ? `version ${before.version}` : "the one above"}`
                      : "new"}
                  </summary>
                  <Notices notices={notices} />
                  {settings.length > 0 && <Differences differences={settings} />}
                  <Differences differences={differences} />
                </details>
              ))}
            </Section>
            {proposal.changes.map(
              ({ key, version, before, proposed }) =>
                proposed.__typename === "Product" && (
                  <MovedPrices
                    key={`${id} ${key} ${version}`}
                    id={id}
                    product={{ key, number: version, effectiveFrom: proposed.effectiveFrom, replaces: before?.version }}
                    parameters={parameters}
                  />
                ),
            )}
            {!proposal.changes.some(({ type }) => type === "PRODUCT") && (
              <Empty>No product's price moves until one of its versions adopts these.</Empty>
            )}
            <RecordedQuotes id={id} parameters={parameters} />
            {proposal.status === "OPEN" && <Decision id={id} canApprove={proposal.conflicts.length === 0} />}
          </>
        )
      }
    </Loaded>
  );
}

export function Proposals({ parameters }: { parameters: Parameters }): JSX.Element {
  const query = useQuery(ProposalList, { after: parameters.after });
  const nameOf = useActorNames();
  // The page stays up while a key is refused, so that a reason that has been typed is kept.
  const page = useLatest(query.outcome?.data?.proposals);
  const id = parameters.id ?? page?.nodes[0]?.id;
  if (!page || !id)
    return (
      <>
        <h1>Proposals</h1>
        <Loaded query={query}>
          {() => (
            <Empty>
              Nothing has been proposed. Use the <Link to={{ view: "products", edit: "" }}>plan editor</Link>, or{" "}
              <code>graunt publish --propose</code>.
            </Empty>
          )}
        </Loaded>
      </>
    );
  return (
    <div class="split">
      <nav aria-label="Proposals">
        <IndexList
          items={page.nodes.map((each) => ({
            to: { view: "proposals", id: each.id, after: parameters.after },
            title: each.reason,
            note: `${asWords(each.status)} · ${nameOf(each.author)} · ${each.createdAt.slice(0, 10)}`,
            current: each.id === id,
          }))}
        />
        <NextPage pageInfo={page.pageInfo} parameters={parameters} />
      </nav>
      <Proposal id={id} parameters={parameters} />
    </div>
  );
}
