import { expect, test } from "vitest";
import { FAMILY, publishProduct } from "../support/family-term.js";
import { selling } from "../support/sales.js";
import { useServer } from "../support/server.js";
import { field, giveKey, isSound, press, section, shows, useBrowser } from "./explorer.js";

const api = useServer();
useBrowser(api);

test("an offer is made from a receipt, and its sale is on tariff after the tariff has changed", async ({ page }) => {
  await publishProduct(api, { key: "example-term", sales: { offerDays: 14 } });
  const { receipt } = await selling(api).quote("example-term", FAMILY);
  await page.setViewportSize({ width: 375, height: 700 });
  await page.goto(`/?view=audit&receipt=${receipt}`);
  await press(page, "Make an offer");
  const token = await section(page, "Offer it").last().locator("code").textContent();
  await isSound(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);

  await publishProduct(api, { key: "example-term", planTerms: { interest: "0.01" } });
  await press(page, "Enter a key");
  await giveKey(page, "QUOTER");
  await field(page, "Policy number").fill("P-1");
  await field(page, "Offer token").fill(token);
  await press(page, "Record");
  await shows(page, /Recorded as P-1, at position \d+\.$/);
  await page.getByRole("link", { name: "P-1" }).click();
  await giveKey(page, "AUDITOR");
  await shows(page, "Yes, by an offer of");
});
