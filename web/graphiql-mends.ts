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
