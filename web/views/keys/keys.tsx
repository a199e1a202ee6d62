import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request, useKey, useQuery } from "../../api";
import { asMoment, asWords } from "../../format";
import {
  ApiKeys,
  type ApiKeysQuery,
  CreateKey,
  type CreateKeyMutation,
  People,
  RevokeKey,
  type Role,
  RotateKey,
  Viewer,
} from "../../generated/operations";
import { Action } from "../../parts/action";
import { Field, type Options } from "../../parts/fields";
import { Empty, Loaded, Section } from "../../parts/status";
import { DataTable } from "../../parts/tables";

type KeyList = NonNullable<ApiKeysQuery["apiKeys"]>;
type Issued = CreateKeyMutation["issued"];

const ROLES: Role[] = ["READER", "QUOTER", "AUDITOR", "ACTUARY", "ADMIN"];

const startOf = (day: string | undefined): string | undefined => (day ? `${day}T00:00:00Z` : undefined);

function KeyTable({ keys }: { keys: KeyList }): JSX.Element {
  if (keys.length === 0) return <Empty>There are no stored keys.</Empty>;
  return (
    <DataTable
      label="Keys"
      rows={keys}
      columns={[
        { title: "Name", text: (key) => key.name },
        { title: "Roles", text: (key) => key.roles.map(asWords).join(", ") },
        { title: "Status", text: (key) => asWords(key.status) },
        { title: "Created", text: (key) => asMoment(key.createdAt) },
        { title: "Rotated", text: (key) => (key.rotatedAt ? asMoment(key.rotatedAt) : "Never") },
        { title: "Expires", text: (key) => (key.expiresAt ? asMoment(key.expiresAt) : "Never") },
      ]}
    />
  );
}

function Management({ keys, onIssued }: { keys: KeyList; onIssued(issued: Issued): void }): JSX.Element {
  const names: Options = [
    ["", "Choose a key"],
    ...keys.filter(({ status }) => status !== "REVOKED").map(({ name }) => [name, name] as const),
  ];
  return (
    <>
      <Section title="Create a key">
        <Action
          send={({ name = "", expires, reason }, form) => {
            const roles = ROLES.filter((role) => form.has(role));
            return request(CreateKey, { input: { name, roles, expiresAt: startOf(expires), reason: reason || null } });
          }}
          onDone={({ issued }) => onIssued(issued)}
        >
          <Field name="name" label="Name" required />
          <Field name="expires" label="Expires on (UTC)" type="date" />
          <Field name="reason" label="Reason" />
          <fieldset class="choices">
            <legend>Roles</legend>
            {ROLES.map((role) => (
              <label key={role}>
                <input type="checkbox" name={role} /> {asWords(role)}
              </label>
            ))}
          </fieldset>
          <button type="submit">Create</button>
        </Action>
      </Section>
      <Section title="Rotate a key">
        <Empty>The old secret stops working at once. With no new date, the key keeps its expiry.</Empty>
        <Action
          send={({ name = "", expires, reason }) =>
            request(RotateKey, { input: { name, expiresAt: startOf(expires), reason: reason || null } })
          }
          onDone={({ issued }) => onIssued(issued)}
        >
          <Field name="name" label="Key" options={names} required />
          <Field name="expires" label="Expires on (UTC)" type="date" />
          <Field name="reason" label="Reason" />
          <button type="submit">Rotate</button>
        </Action>
      </Section>
      <Section title="Revoke a key">
        <Empty>A revoked key never works again, and its name cannot be given to another.</Empty>
        <Action send={({ name = "", reason }) => request(RevokeKey, { input: { name, reason: reason || null } })}>
          <Field name="name" label="Key" options={names} required />
          <Field name="reason" label="Reason" />
          <button type="submit" class="second">
            Revoke
          </button>
        </Action>
      </Section>
    </>
  );
}

function SignedInPeople(): JSX.Element | null {
  const { outcome, graphiql } = useQuery(People, {});
  const people = outcome?.data?.people;
  if (!people?.length) return null;
  return (
    <Section title="People in the log" graphiql={graphiql}>
      <DataTable
        label="People"
        rows={people}
        columns={[
          { title: "Name", text: (person) => person.displayName },
          { title: "E-mail address", text: (person) => person.email },
          { title: "Actor", text: (person) => person.actor },
        ]}
      />
    </Section>
  );
}

function NewSecret({ issued: { name, secret, expiresAt } }: { issued: NonNullable<Issued> }): JSX.Element {
  return (
    <p class="callout secret" role="status" ref={(callout) => callout?.scrollIntoView({ block: "nearest" })}>
      Copy the secret of {name} now, as it is shown only once. It{" "}
      {expiresAt ? `expires at ${asMoment(expiresAt)}` : "never expires"}.<code>{secret}</code>
    </p>
  );
}

function CallersView(): JSX.Element {
  const query = useQuery(ApiKeys, {});
  const isAdmin = useQuery(Viewer, {}).outcome?.data?.viewer.roles.includes("ADMIN");
  // Kept above the list, which an admin who has rotated their own key can no longer read.
  const [issued, setIssued] = useState<Issued>(null);
  return (
    <>
      <h1>Keys</h1>
      {issued && <NewSecret issued={issued} />}
      <Loaded query={query}>
        {({ apiKeys }) => (
          <>
            <Section title="Stored keys" graphiql={query.graphiql}>
              <KeyTable keys={apiKeys ?? []} />
            </Section>
            {isAdmin && <Management keys={apiKeys ?? []} onIssued={setIssued} />}
            <SignedInPeople />
          </>
        )}
      </Loaded>
    </>
  );
}

/** Drawn anew for each caller, so that no secret stays on the page for the next. */
export const Keys = (): JSX.Element => <CallersView key={useKey()} />;
