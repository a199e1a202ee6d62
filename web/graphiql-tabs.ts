/**
 * Opens the query and the variables of the page's address in a tab of their own, beside the examples. This runs before
 * GraphiQL, and hands the tab over through GraphiQL's storage. The address is then cleared, so that a reload shows the
 * tab as it was last edited.
 */

declare const EXAMPLE_QUERIES: string[];

interface Tab {
  query: string | null;
  variables: string | null;
}

const TABS = "graphiql:tabState";

function tabOf(query: string, variables: string | null): Tab & Record<string, string | null> {
  const name = /^(?:query|mutation|subscription)\s+(\w+)/m.exec(query)?.[1] ?? null;
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  return { id, title: name ?? "<untitled>", operationName: name, query, variables, headers: null, response: null };
}

function storedTabs(): { tabs: Tab[]; activeTabIndex: number } {
  try {
    const { tabs, activeTabIndex } = JSON.parse(localStorage.getItem(TABS) ?? "");
    return { tabs: [...tabs], activeTabIndex };
  } catch {
    return { tabs: EXAMPLE_QUERIES.map((query) => tabOf(query, null)), activeTabIndex: 0 };
  }
}

function openAddress(): void {
  const address = new URLSearchParams(location.search);
  const [query, variables] = [address.get("query"), address.get("variables")];
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const state = storedTabs();
  // GraphiQL writes each edit of a query into the address, so the query of a reloaded address is no new one.
  if (query && (navigation?.type ?? "navigate") === "navigate") {
    const open = state.tabs.findIndex((tab) => tab.query === query && (tab.variables || null) === variables);
    state.activeTabIndex = open >= 0 ? open : state.tabs.push(tabOf(query, variables)) - 1;
  }
  const active = state.tabs[state.activeTabIndex];
  localStorage.setItem(TABS, JSON.stringify(state));
  localStorage.setItem("graphiql:query", active?.query ?? "");
  localStorage.setItem("graphiql:variables", active?.variables ?? "");
  history.replaceState(history.state, "", location.pathname);
}

openAddress();

export {};
