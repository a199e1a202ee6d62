import type { JSX } from "preact";
import { Link, type Parameters } from "../address";
import { useQuery } from "../api";
import { today } from "../format";
import { VersionInForce } from "../generated/operations";

interface InForceProps {
  product: { key: string; version: number; effectiveFrom: string };
  /** The same page for another version. */
  addressOf(version: string): Parameters;
}

/** Says so where a product's version is not the one that customers get today. */
export function NotInForce({ product: { key, version, effectiveFrom }, addressOf }: InForceProps): JSX.Element | null {
  const { data, fault } = useQuery(VersionInForce, { key }).outcome ?? {};
  const current = data?.product?.version;
  if (current === version || (!current && fault?.code !== "NOT_FOUND")) return null;
  return (
    <p class="callout caution">
      <strong>This is not today's tariff.</strong>{" "}
      {effectiveFrom > today()
        ? `Version ${version} takes effect on ${effectiveFrom}.`
        : `Version ${version} is no longer in force.`}{" "}
      {current ? (
        <Link to={addressOf(String(current))}>See version {current}, which is in force today</Link>
      ) : (
        "No version is in force today"
      )}
      .
    </p>
  );
}
