import { expect, test } from "vitest";
import { parse } from "yaml";
import { launch } from "../support/command.js";
import { text } from "../support/data.js";
import { serve } from "../support/server.js";
import { valuing } from "../support/valuation.js";

test("compose's worker values a book with the command and the settings that it is given", async () => {
  const { graunt: server, worker } = parse(text("docker-compose.yml")).services;
  expect(server.environment).toMatchObject(worker.environment);

  const api = await serve({ VALUATION_THREADS: "0" });
  const url = new URL(api.databaseUrl);
  const own = { PGPASSWORD: decodeURIComponent(url.password), DATABASE_URL: Object.assign(url, { password: "" }).href };
  const settings = Object.fromEntries(Object.keys(worker.environment).map((name) => [name, own[name]]));
  const { child, ended } = launch(worker.command.slice(1), settings);
  expect(await valuing(api).onePolicy()).toBe("-400");
  expect((await (child.kill("SIGTERM") && ended)).code).toBe(0);
  await api.close();
});
