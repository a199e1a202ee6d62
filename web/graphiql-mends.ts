// GraphiQL puts buttons inside elements of role "tab", which hides them from screen readers.
// Without those roles they are what they look like: a list of buttons.
function mendTabs(): void {
  for (const tab of document.querySelectorAll(".graphiql-tab[aria-selected]")) {
    tab.querySelector("button")?.setAttribute("aria-current", tab.getAttribute("aria-selected") ?? "false");
    tab.removeAttribute("aria-selected");
  }
  for (const element of document.querySelectorAll(".graphiql-tabs[role], .graphiql-tab[role], #graphiql-session[role]"))
    element.removeAttribute("role");
}

new MutationObserver(mendTabs).observe(document.body, {
  childList: true,
  subtree: true,
  attributeFilter: ["aria-selected"],
});
mendTabs();

// A press that moves by a pixel would start a drag from that offset, and swap two tabs.
const isOnTab = ({ target }: Event): boolean => target instanceof Element && target.closest(".graphiql-tab") !== null;
addEventListener("pointerdown", (event) => isOnTab(event) && event.stopPropagation(), { capture: true });

/** The part of monaco-graphql's API that is used here. */
interface LanguageApi {
  schemas: { customScalarSchemas?: object }[] | null;
  setSchemaConfig(schemas: object[]): void;
  onDidChange(listener: () => void): void;
}

// The editor of variables takes every scalar for a text, a number or a truth value unless it is told otherwise.
const customScalarSchemas = { JSON: { type: ["object", "array", "string", "number", "boolean"] } };

function describeScalars(api: LanguageApi): void {
  if (api.schemas?.some((each) => !each.customScalarSchemas))
    api.setSchemaConfig(api.schemas.map((each) => ({ ...each, customScalarSchemas })));
}

// GraphiQL has no option for scalars. It shares its Monaco once that has loaded, and sets the schema at each fetch.
const editorsLoading = new MutationObserver(() => {
  const api: LanguageApi | undefined = Reflect.get(globalThis, "__MONACO")?.languages.graphql?.api;
  if (!api) return;
  editorsLoading.disconnect();
  api.onDidChange(() => queueMicrotask(() => describeScalars(api)));
  describeScalars(api);
});
editorsLoading.observe(document.body, { childList: true, subtree: true });
