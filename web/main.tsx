import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Link, type Parameters, tidyAddress, useParameters } from "./address";
import { onForgottenElsewhere, storedKey, storeKey, useKey } from "./api";
import { KeyForm } from "./parts/status";
import { SignInButton } from "./sign-in/button";
import { Caller } from "./sign-in/caller";
import { Audit } from "./views/audit/audit";
import { Experience } from "./views/experience/experience";
import { Home } from "./views/home/home";
import { Import } from "./views/import/import";
import { Keys } from "./views/keys/keys";
import { Price } from "./views/price/price";
import { Products } from "./views/products/products";
import { Proposals } from "./views/proposals/proposals";
import { Tables } from "./views/tables/tables";
import { Valuations } from "./views/valuations/valuations";

const VIEWS = [
  { view: "tables", title: "Tables", View: Tables },
  { view: "import", title: "Import", View: Import },
  { view: "experience", title: "Experience", View: Experience },
  { view: "products", title: "Products", View: Products },
  { view: "price", title: "Price", View: Price },
  { view: "proposals", title: "Proposals", View: Proposals },
  { view: "valuations", title: "Valuations", View: Valuations },
  { view: "audit", title: "Audit", View: Audit },
  { view: "keys", title: "Keys", View: Keys },
] as const;

const HOME = { view: undefined, title: "Start", View: Home };

/** An address from an earlier release may name a table, or a built table, with no view of its own. */
function viewOf(parameters: Parameters): (typeof VIEWS)[number] | typeof HOME {
  const wanted = parameters.built ? "experience" : parameters.view;
  return VIEWS.find(({ view }) => view === wanted) ?? (parameters.key || parameters.search ? VIEWS[0] : HOME);
}

function Explorer(): JSX.Element {
  const parameters = useParameters();
  const key = useKey();
  const [asksKey, setAsksKey] = useState(false);
  useEffect(() => setAsksKey(false), [key]);
  useEffect(tidyAddress, [key, parameters]);
  // Forgetting the key draws the view anew, so that no form keeps what was typed or loaded with the key.
  const [timesForgotten, setTimesForgotten] = useState(0);
  const forget = (): void => {
    storeKey(null);
    dispatchEvent(new PopStateEvent("popstate"));
    setTimesForgotten(timesForgotten + 1);
  };
  const current = viewOf(parameters);
  useEffect(() => onForgottenElsewhere(forget));
  useEffect(() => {
    document.title = `${current.title} · Graunt`;
  }, [current]);
  return (
    <>
      <header class="masthead">
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <Link to={{}} look="brand" current={current === HOME}>
          Graunt
        </Link>
        <nav class="views" aria-label="Views">
          {VIEWS.map(({ view, title }) => (
            <Link key={view} to={{ view }} current={view === current.view}>
              {title}
            </Link>
          ))}
          <a href="/graphql">GraphiQL</a>
        </nav>
        <div class="account">
          {key ? (
            <Caller look="quiet" onForget={forget} />
          ) : (
            <>
              <SignInButton look="quiet" />
              <button type="button" class="quiet" aria-expanded={asksKey} onClick={() => setAsksKey(!asksKey)}>
                Enter a key
              </button>
            </>
          )}
        </div>
        {asksKey && <KeyForm />}
      </header>
      <main id="main" tabIndex={-1}>
        <current.View key={timesForgotten} parameters={parameters} />
      </main>
    </>
  );
}

render(<Explorer />, document.body);

// Back can bring a whole earlier page out of the browser's memory, with all that it showed before the key was forgotten.
let keyOnLeaving: string | null = null;
addEventListener("pagehide", () => {
  keyOnLeaving = storedKey();
});
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted || keyOnLeaving === storedKey()) return;
  document.body.replaceChildren();
  location.reload();
});
