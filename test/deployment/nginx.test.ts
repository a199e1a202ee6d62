import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/command.js";
import { text } from "../support/data.js";
import { serve } from "../support/server.js";
import { freePort, listening } from "./programs.js";

test("nginx logs no query string, whether a replica answers or not", async () => {
  const [api, folder, port] = [await serve(), scratch(), await freePort()];
  const site = text("deploy/nginx.conf")
    .replace("listen 8080", `listen 127.0.0.1:${port}`)
    .replace("http://graunt:4000", api.url)
    .replaceAll("/var/log/nginx", folder);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; pid ${folder}/pid; error_log ${folder}/error.log; events {} http { access_log ${folder}/access.log; ${temporary.join(" ")} ${site} }`,
  );
  const stop = await listening(port, "nginx", ["-c", join(folder, "nginx.conf"), "-e", join(folder, "error.log")]);
  const status = async () =>
    (
      await fetch(`http://127.0.0.1:${port}/graphql?query={__typename}&born=1984`, {
        headers: { referer: "https://shop.example/?born=1984" },
      })
    ).status;
  expect(await status()).toBe(200);
  await api.close();
  expect(await status()).toBe(502);
  await stop();

  const logged = ["access.log", "error.log"].map((name) => readFileSync(join(folder, name), "utf8")).join();
  expect(logged).toMatch(/"GET \/graphql" 200[\s\S]*"GET \/graphql" 502/);
  expect(logged).not.toContain("born");
});
