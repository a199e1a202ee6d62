import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { keyed } from "../support/review.js";
import { launchChromium, openTab, seriousFindings } from "./browser.js";

let secretOf: (role: string) => Promise<string>;

/** The secret of a key that has this one role, and is named after it. */
export const keyOf = (role) => secretOf(role);

/** Each test gets a `page` on that server in a fresh profile, and fails if the console complains. */
export function useBrowser(api, otherOrigins = []) {
  const shared = {};
  const keys = {};
  secretOf = async (role) => {
    keys[role] ??= keyed(api, role.toLowerCase(), role);
    return (await keys[role]).secret;
  };
  beforeAll(async () => {
    shared.browser = await launchChromium();
  });
  afterAll(() => shared.browser.close());
  beforeEach(async (context) => {
    Object.assign(context, await openTab(shared.browser, api.url, undefined, otherOrigins));
  });
  afterEach(async ({ complaints, close }) => {
    await close();
    expect(complaints).toEqual([]);
  });
  return shared;
}

export const shows = (page, text) => page.getByText(text).first().waitFor();
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const field = (page, label) => page.getByLabel(label, { exact: true });
export const section = (page, title) => page.locator(".section", { has: page.getByRole("heading", { name: title }) });

export const follow = (page, name) => page.getByRole("link", { name, exact: true }).first().click();
export const row = (page, name) => page.getByRole("row", { name }).first().waitFor();
export const chart = (page, name) => page.getByRole("img", { name }).first().waitFor();
export const addressed = (page) => Object.fromEntries(new URL(page.url()).searchParams);

/** Answers the page's request for a key. `role` is a role's name, or else a key's secret. */
export async function giveKey(page, role) {
  const secret = /^[A-Z]+$/.test(role) ? await keyOf(role) : role;
  const input = page.getByLabel("Access key").first();
  await input.fill(secret);
  await input.press("Enter");
  await page.waitForFunction((own) => sessionStorage.getItem("graunt-key") === own, secret);
}

/** Opens an address, and enters a key of one role at the top of the page. */
export async function openAs(page, role, address) {
  await page.goto(address);
  await press(page, "Enter a key");
  await giveKey(page, role);
}

export async function fill(page, entries) {
  for (const [label, value] of Object.entries(entries)) await field(page, label).fill(value);
}

export const upload = (page, name, text, label = "Choose a file") =>
  field(page, label).setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

/** The editor draws only the lines in view, so its whole text comes from "Save file". */
export const editedFile = async (page) =>
  readFileSync((await saved(page, page.getByRole("button", { name: "Save file" }))).path, "utf8");

export async function editFile(page, change) {
  const text = change(await editedFile(page));
  await field(page, "Product file").focus();
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
  return text;
}

export async function savedTable(page, within, button = "Save table") {
  const { name, path } = await saved(page, within.getByRole("button", { name: button }).first());
  return { name, rows: parse(readFileSync(path), { bom: true, columns: true }) };
}

export async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}

/** Sections load one after another, so it waits for a quiet moment. */
export async function hasLoaded(page) {
  await page.locator("h1").waitFor();
  for (let quiet = 0; quiet < 3; quiet = (await page.getByText("Loading…").count()) === 0 ? quiet + 1 : 0)
    await page.waitForTimeout(100);
}

export async function isSound(page) {
  await hasLoaded(page);
  expect(await seriousFindings(page)).toEqual([]);
}
