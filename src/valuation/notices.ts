import { withdrawalNotices } from "../audit/withdrawals.js";
import { at } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import type { Reader } from "../catalog/reader.js";
import type { PortfolioContent } from "../catalog/versions/kinds/portfolio.js";
import type { Version } from "../catalog/versions/version.js";
import { looksLike } from "../formats/policies/headers.js";
import { otherColumns } from "../projection/book/name-columns.js";
import { remarkNotices } from "../projection/book/remarks.js";
import { isFactor, type Products, STATE_COLUMNS, STATUS_COLUMNS } from "../projection/book/rows.js";
import { overrideNotices } from "../projection/override-use.js";
import { FIRST_ENGINE } from "../quotes/engine.js";
import { unusedRoleNotices } from "./assumption-sets.js";
import { currencyNotices } from "./currency.js";
import type { PortfolioOrigin } from "./portfolios.js";
import { loadProducts } from "./products.js";
import { recordNotices } from "./record-notices.js";
import type { LoadedRequest } from "./request.js";
import { reserveNotices } from "./reserve-bases.js";
import type { Results } from "./results.js";
import { returnNotices } from "./return-notices.js";
import { slipNotices } from "./slips.js";

/** What the reader of a portfolio or a valuation should know about it. */

/** The columns status, exitDate and currency are among them in a portfolio that was stored before Graunt read those. */
function unreadColumns(
  { columns, readsStatus, readsState, currencies }: PortfolioContent,
  products: Products,
): string[] {
  const storedUnread = [
    ...(readsStatus ? [] : STATUS_COLUMNS),
    ...(readsState ? [] : STATE_COLUMNS),
    ...(currencies ? [] : ["currency"]),
  ].filter((name) => !Object.values(products).some(({ terms }) => isFactor(terms, name)));
  const others = otherColumns(columns, products);
  return columns.filter((name) => others.includes(name) || storedUnread.includes(name));
}

export async function portfolioNotices(reader: Reader, version: Version): Promise<Notice[]> {
  const content = await reader.content("Portfolio", version);
  const { products, versions } = await loadProducts(reader, content.products);
  const { remarks }: Partial<PortfolioOrigin> = JSON.parse((await reader.origin(version)) ?? "{}");
  const unread = unreadColumns(content, products);
  const message = `No product reads these columns, which are kept for totals alone: ${unread.join(", ")}.`;
  return [
    ...(unread.length > 0 ? [{ code: "COLUMNS_NOT_READ", message }] : []),
    ...remarkNotices(remarks),
    ...(await withdrawalNotices(reader, [version, ...versions])),
  ];
}

const looksLikeStatusOrCurrency = (header: string): boolean =>
  [...STATUS_COLUMNS, "currency"].some((name) => looksLike(header, name));

const EARLIER_ENGINE: Notice = {
  code: "EARLIER_ENGINE",
  message: `The engine ${FIRST_ENGINE} made these results. That engine rounded each policy's time in force down to whole months, and read no status. Import the book and value it again.`,
};

export async function runNotices(reader: Reader, loaded: LoadedRequest, results?: Results): Promise<Notice[]> {
  const { setup, versions, content } = loaded;
  const roles = setup.scenarios.flatMap((assumptions) => unusedRoleNotices(assumptions, Object.values(setup.products)));
  const overrides = (results?.overrides ?? []).flatMap((uses, index) =>
    overrideNotices(at(setup.scenarios, index), uses, "any policy in force"),
  );
  // An import that kept its remarks has asked about such columns.
  const wasAsked = "remarks" in JSON.parse((await reader.origin(loaded.portfolio)) ?? "{}");
  const unread = unreadColumns(content, setup.products).filter((name) => !wasAsked && looksLikeStatusOrCurrency(name));
  const message = `The portfolio was stored without reading ${unread.join(" and ")}, so every row counts as in force and in its product's currency. Import the file again to have that read.`;
  return [
    ...(results?.engine === FIRST_ENGINE ? [EARLIER_ENGINE] : []),
    ...(unread.length > 0 ? [{ code: "COLUMNS_NOT_READ", message }] : []),
    ...currencyNotices(loaded, results),
    ...remarkNotices(results?.remarks),
    ...returnNotices(at(setup.scenarios, 0), Object.values(setup.products)),
    ...new Map(
      [...roles, ...overrides, ...slipNotices(setup.scenarios, setup.reserves)].map((notice) => [
        notice.message,
        notice,
      ]),
    ).values(),
    ...reserveNotices(setup),
    ...(await recordNotices(reader, loaded.portfolio)),
    ...(await withdrawalNotices(reader, versions)),
  ];
}
