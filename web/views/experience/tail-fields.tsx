import type { JSX } from "preact";
import { currentParameters, type Parameters } from "../../address";
import { LiveField } from "../../parts/fields";

/** The ages that a tail is fitted to. One age alone gives no tail, so the other field then asks for its age. */
export function TailFields({ resets }: { resets?: Parameters }): JSX.Element {
  const { tailFrom, tailTo } = currentParameters();
  const fault =
    !tailFrom === !tailTo
      ? undefined
      : {
          code: "BAD_USER_INPUT",
          field: tailFrom ? "tailTo" : "tailFrom",
          message: "Enter this age too. Until then, the table has no tail.",
        };
  return (
    <div class="halves">
      <LiveField name="tailFrom" label="Fit tail from" resets={resets} fault={fault} numeric />
      <LiveField name="tailTo" label="Fit tail to" resets={resets} fault={fault} numeric />
    </div>
  );
}
