import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { later } from "../support/expiry.js";
import { AUDIENCE, CLIENT_ID, startProvider } from "../support/identity-provider.js";
import { flat } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { openTab, seriousFindings } from "./browser.js";
import {
  editedFile,
  editFile,
  field,
  giveKey,
  hasLoaded,
  isSound,
  press,
  saved,
  section,
  shows,
  useBrowser,
} from "./explorer.js";

const provider = await startProvider();
const settings = { ...provider.settings, OIDC_CLIENT_ID: CLIENT_ID, OIDC_SIGN_IN_PARAMETERS: `resource=${AUDIENCE}` };
const api = useServer(settings);
provider.accounts = {
  ann: { name: "Ann <b>Lee</b>", roles: ["ACTUARY", "AUDITOR"] },
  bo: { name: "Bo Kim", roles: ["ACTUARY"] },
};

const shared = useBrowser(api, [provider.issuer]);
afterAll(() => provider.stop());
beforeEach(() => void Object.assign(provider, { seconds: 600, renews: false, paths: [] }));

async function tabOn(more) {
  const server = await serve({ ...settings, DATABASE_URL: api.databaseUrl, ...more });
  const { page, close } = await openTab(shared.browser, server.url, 1280, [provider.issuer]);
  onTestFinished(() => close().then(server.close));
  return page;
}

const askToSignIn = (page) => page.getByRole("button", { name: "Sign in" }).first().click();

async function signIn(page, account) {
  await askToSignIn(page);
  await field(page, "Account").fill(account);
  await press(page, "Continue");
}

const picture = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage: true });

test("a person signs in to the explorer, cannot approve their own proposal, and hands the tab to a colleague", async ({
  page,
}) => {
  const ann = api.as(await provider.tokenFor("ann", provider.accounts.ann));
  await ann.mutate("proposalCreate", { changes: [{ tablePublish: flat("anns", "0.01") }] });
  await page.goto("/?view=proposals");
  await shows(page, "Sign in, or enter a key");
  await isSound(page);
  await picture(page, "sign-in");
  await signIn(page, "ann");
  await shows(page, "by Ann <b>Lee</b> (ann)");
  expect(page.url()).toBe(`${api.url}/?view=proposals`);
  await isSound(page);
  await picture(page, "signed-in");
  const approve = async () => {
    await page.locator("[name=reason]").fill("Checked");
    await press(page, "Approve");
  };
  await approve();
  await shows(page, "approved by another key or person");

  await press(page, "Sign out");
  expect(await page.evaluate("JSON.stringify([sessionStorage, localStorage])")).not.toContain("eyJ");
  await signIn(page, "bo");
  await shows(page, "Bo Kim (actuary)");
  await approve();
  await shows(page, "by Bo Kim (bo)");
});

test("GraphiQL signs in, sends the token, and shares the sign-in with the explorer in its tab", async ({ page }) => {
  await page.goto(`/graphql?${new URLSearchParams({ query: "{ viewer { name } }" })}`);
  await signIn(page, "ann");
  await shows(page, "(auditor, actuary)");
  await page.getByRole("button", { name: /Execute query/ }).click();
  await expect.poll(() => page.locator(".result-window").innerText()).toContain(`${provider.issuer}#ann`);
  expect(await seriousFindings(page)).toEqual([]);
  await picture(page, "graphiql-signed-in");
  await page.goto("/?view=keys");
  await shows(page, "Stored keys");
});

test("a token is renewed once for all requests, and downloads carry it where visitors may not read", async () => {
  provider.renews = true;
  const page = await tabOn({ PUBLIC_READ: "false" });
  await page.goto("/?view=tables&key=sult");
  await signIn(page, "bo");
  await shows(page, "Bo Kim");
  await hasLoaded(page);
  Object.assign(provider, { seconds: 7200, paths: [] });
  await page.clock.setFixedTime(Date.now() + 11 * 60_000);
  await later(11 * 60_000, async () => {
    await page.reload();
    expect((await saved(page, page.getByRole("link", { name: "XTbML" }).first())).name).toContain("sult");
  });
  expect(provider.paths.filter((path) => path === "/token")).toHaveLength(1);
});

test("with no renewal, an expired token asks for a new sign-in, which keeps the plan that was being edited", async ({
  page,
}) => {
  await page.goto("/?view=products&edit=");
  await signIn(page, "bo");
  await shows(page, "Bo Kim");
  const draft = await editFile(page, (text) => `# Not yet proposed\n${text}`);
  provider.seconds = 7200;
  await later(11 * 60_000, async () => {
    await page.reload();
    await shows(page, "This token has expired");
  });
  await signIn(page, "bo");
  await shows(page, "Bo Kim");
  expect(await editedFile(page)).toBe(draft);
});

test("where the audience is the client, the ID token serves; where no token fits, the page says why", async () => {
  const page = await tabOn({ OIDC_AUDIENCE: CLIENT_ID, OIDC_SIGN_IN_PARAMETERS: "" });
  await page.goto("/");
  await signIn(page, "bo");
  await shows(page, "Bo Kim (actuary)");
  const misconfigured = await tabOn({ OIDC_SIGN_IN_PARAMETERS: "" });
  await misconfigured.goto("/");
  await signIn(misconfigured, "bo");
  await shows(misconfigured, "no JSON Web Token for the audience");
});

test("a cancelled sign-in, and an answer that this tab did not ask for, sign nobody in", async ({ page }) => {
  await page.goto("/?view=audit");
  await askToSignIn(page);
  await press(page, "Cancel");
  await shows(page, "refused: access_denied");
  await isSound(page);
  await press(page, "Go back");
  await page.waitForURL("/?view=audit");
  await askToSignIn(page);
  await field(page, "Account").waitFor();
  await page.goto("/sign-in?code=theirs&state=theirs");
  await shows(page, "no sign-in that was started in this tab");
  expect(provider.paths).not.toContain("/token");
});

test("while the provider is away, the explorer says so and takes a key", async () => {
  await provider.stop();
  onTestFinished(() => provider.start());
  const page = await tabOn({});
  await page.goto("/?view=keys");
  await askToSignIn(page);
  await shows(page, "cannot be reached");
  await giveKey(page, "ADMIN");
  await shows(page, "Create a key");
});

test("an admin creates, rotates and revokes a key, and an auditor only sees the list", async ({ page }) => {
  const secretShown = () => page.locator(".secret code").innerText();
  const viewerWith = async (secret) => (await api.as(secret).send("{ viewer { roles expiresAt } }")).data?.viewer;
  const submit = (form, button) => form.getByRole("button", { name: button }).click();
  await page.goto("/?view=keys");
  await giveKey(page, "ADMIN");
  const [create, rotate, revoke] = ["Create", "Rotate", "Revoke"].map((verb) => section(page, `${verb} a key`));
  await field(create, "Name").fill("shop");
  await field(create, "Expires on (UTC)").fill("2999-01-31");
  await create.getByLabel("Quoter").check();
  await submit(create, "Create");
  const first = await secretShown();
  const shop = { roles: ["QUOTER"], expiresAt: "2999-01-31T00:00:00.000Z" };
  expect(await viewerWith(first)).toEqual(shop);

  await field(rotate, "Key").selectOption("shop");
  await submit(rotate, "Rotate");
  await expect.poll(secretShown).not.toBe(first);
  expect([await viewerWith(first), await viewerWith(await secretShown())]).toEqual([undefined, shop]);
  await isSound(page);
  await picture(page, "keys");
  await field(revoke, "Key").selectOption("shop");
  await submit(revoke, "Revoke");
  await page.getByRole("cell", { name: "Revoked" }).waitFor();

  await press(page, "Forget key");
  await giveKey(page, "AUDITOR");
  await page.getByRole("cell", { name: "Revoked" }).waitFor();
  await hasLoaded(page);
  expect(await page.locator("main").innerText()).not.toMatch(/graunt_|Create a key/);
});
