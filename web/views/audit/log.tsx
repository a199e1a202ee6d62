import type { JSX } from "preact";
import { go, type Parameters } from "../../address";
import { allPages, picked, request, useQuery } from "../../api";
import { asMoment } from "../../format";
import { AuditLog, SignedHead } from "../../generated/operations";
import { Download } from "../../parts/download";
import { Field, Form } from "../../parts/fields";
import { NextPage } from "../../parts/index-list";
import { useActorNames } from "../../parts/people";
import { Empty, Loaded, Section } from "../../parts/status";
import { DataTable, Facts, Hash } from "../../parts/tables";

function subjectText(subject: unknown): string {
  const { key, version, reference, name, displayName }: Record<string, string | undefined> = Object(subject);
  return key ? `${key}${version ? `, version ${version}` : ""}` : (reference ?? name ?? displayName ?? "");
}

export function Log({ parameters }: { parameters: Parameters }): JSX.Element {
  const { action, actor, after } = parameters;
  const filters = { action: action || undefined, actor: actor || undefined };
  const query = useQuery(AuditLog, { ...filters, after });
  const allRows = () =>
    allPages(async (from) => picked(await request(AuditLog, { ...filters, after: from }), ({ auditLog }) => auditLog));
  const nameOf = useActorNames();
  const checkpoint = useQuery(SignedHead, {}).outcome?.data?.checkpoint;
  return (
    <Section
      title="The log, newest first"
      graphiql={query.graphiql}
      downloads={checkpoint && <Download address="/checkpoint">Signed checkpoint</Download>}
    >
      {checkpoint && (
        <Facts facts={{ Entries: checkpoint.size, "Public key": <code>{checkpoint.verifierKey}</code> }} />
      )}
      <Form
        inRow
        key={JSON.stringify([action, actor])}
        onSubmit={(values) => go({ view: "audit", log: "1", ...values })}
      >
        <Field name="action" label="Action, such as product.publish" value={action} />
        <Field name="actor" label="Key's name or person's identity" value={actor} />
        <button type="submit">Filter</button>
      </Form>
      <Loaded query={query}>
        {({ auditLog }) =>
          auditLog?.nodes.length === 0 ? (
            <Empty>No entry passes these filters.</Empty>
          ) : (
            auditLog && (
              <>
                <DataTable
                  whole
                  label="Log entries"
                  rows={auditLog.nodes}
                  allRows={after || auditLog.pageInfo.hasNextPage ? allRows : undefined}
                  columns={[
                    { title: "Position", figure: (entry) => entry.position },
                    { title: "When", text: (entry) => asMoment(entry.at) },
                    { title: "Who", text: (entry) => nameOf(entry.actor) },
                    { title: "Action", text: (entry) => entry.action },
                    { title: "What", text: (entry) => subjectText(entry.subject) },
                    { title: "Why", text: (entry) => entry.reason },
                    { title: "Hash", text: (entry) => entry.hash, cell: (entry) => <Hash hash={entry.hash} /> },
                  ]}
                />
                <NextPage pageInfo={auditLog.pageInfo} parameters={parameters} />
              </>
            )
          )
        }
      </Loaded>
    </Section>
  );
}
