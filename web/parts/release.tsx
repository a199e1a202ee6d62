import type { ComponentChildren, JSX } from "preact";
import { go, type Parameters } from "../address";
import { type Outcome, picked, request, useLoaded, useQuery } from "../api";
import {
  ApprovalRule,
  AssumptionSetHistory,
  type Audience,
  type ChangeInput,
  PortfolioHistory,
  ProductHistory,
  Propose,
  type StoredFragment,
  TableHistory,
} from "../generated/operations";
import { Action } from "./action";
import { Field, type Options } from "./fields";
import { addressOfVersion } from "./versions";

/** The one form that stores a version. It says what the version replaces, and offers only what the server allows. */

const KINDS = {
  Table: { history: TableHistory, noun: "table", stays: "Products and assumptions keep the version that they name." },
  Product: { history: ProductHistory, noun: "product", stays: "Recorded sales keep their version." },
  AssumptionSet: { history: AssumptionSetHistory, noun: "set", stays: "Earlier valuations keep their version." },
  Portfolio: { history: PortfolioHistory, noun: "book", stays: "Earlier valuations keep their version." },
};

export const audienceOptions = (unchanged: string): Options => [
  ["", unchanged],
  ["STAFF", "Staff alone"],
  ["PUBLIC", "Everyone"],
];

export const audienceIn = (text: string | undefined): Audience | undefined => (text as Audience) || undefined;

/** What every publishing mutation takes. With `expectedVersion`, nothing is replaced that the form did not show. */
export interface Heading {
  key: string;
  reason: string;
  expectedVersion: number;
}

export interface ReleaseProps<Input> {
  type: keyof typeof KINDS;
  /** Empty while there is nothing to store. */
  versionKey: string;
  /** The form is known to write the key's next version, so the user need not confirm that. */
  isNextVersion?: boolean;
  /** What the new version replaces and from when, where that is not the newest version from now on. */
  replaces?: ComponentChildren;
  /** A further warning under a key that is taken. */
  caution?: ComponentChildren;
  inputOf(heading: Heading, values: Record<string, string>): Input;
  publish(input: Input): Promise<Outcome<{ version: number } | null | undefined>>;
  /** Left out for what a proposal cannot hold. */
  changeOf?(input: Input): ChangeInput;
  onStored?(): void;
  /** The fields above the reason. */
  children?: ComponentChildren;
}

function Replacing<Input>({
  type,
  versionKey,
  isNextVersion,
  replaces,
  caution,
  versions,
}: ReleaseProps<Input> & { versions: readonly StoredFragment[] }): JSX.Element {
  const { noun, stays } = KINDS[type];
  const current = versions.findLast(({ withdrawal }) => !withdrawal);
  return (
    <div class={isNextVersion ? "callout" : "callout caution"} role="status">
      <p>
        {!isNextVersion && <strong>The key {versionKey} is taken. </strong>}
        This {noun} becomes version {versions.length + 1}.{" "}
        {replaces ??
          (current &&
            `From the moment it is stored, it replaces version ${current.version}, “${current.title}” of ${current.createdAt.slice(0, 10)}, wherever the key alone is named.`)}{" "}
        {stays}
      </p>
      {caution}
      {!isNextVersion && (
        <label class="check">
          <input type="checkbox" required /> Yes, store it as the next version of {versionKey}
        </label>
      )}
    </div>
  );
}

export function Release<Input>(props: ReleaseProps<Input>): JSX.Element {
  const { type, versionKey: key, inputOf, publish, changeOf, onStored, children } = props;
  const requiresApproval = useQuery(ApprovalRule, {}).outcome?.data?.server.requiresApproval && changeOf !== undefined;
  const versions = useLoaded(key, async () =>
    key ? ((await request(KINDS[type].history, { key })).data?.first?.versions ?? []) : [],
  );
  const send = async (values: Record<string, string>): Promise<Outcome<Parameters>> => {
    const { reason = "", how } = values;
    const input = inputOf({ key, reason, expectedVersion: versions?.length ?? 0 }, values);
    if (how === "propose" && changeOf) {
      const proposed = await request(Propose, { input: { reason, changes: [changeOf(input)] } });
      return picked(proposed, ({ proposalCreate }) => ({ view: "proposals", id: proposalCreate?.id }));
    }
    return picked(await publish(input), (stored) => addressOfVersion(type, key, stored?.version ?? 1));
  };
  const done = (to: Parameters): void => {
    onStored?.();
    go(to);
    scrollTo(0, 0);
  };
  const disabled = !key || !versions;
  return (
    <Action column send={send} onDone={done}>
      {children}
      {versions?.[0] && <Replacing {...props} key={`${key} ${versions.length}`} versions={versions} />}
      <div class="row">
        <Field name="reason" label="Reason" required />
        <span class="buttons">
          {!requiresApproval && (
            <button type="submit" name="how" value="publish" disabled={disabled}>
              {changeOf ? "Publish" : "Store"}
            </button>
          )}
          {changeOf && (
            <button
              type="submit"
              name="how"
              value="propose"
              class={requiresApproval ? undefined : "second"}
              disabled={disabled}
            >
              Propose
            </button>
          )}
        </span>
      </div>
      {changeOf && (
        <p class="muted">
          {requiresApproval
            ? "On this server, a second key or person must approve every new version."
            : "Publish stores the version at once. Propose leaves it for a second key or person to approve."}
        </p>
      )}
    </Action>
  );
}
