export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** No text becomes a formula. */
const csvCell = (text: string): string =>
  /^-?[\d.]+(e[+-]?\d+)?$/.test(text) ? text : `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;

export function saveCsv(label: string, rows: readonly (readonly string[])[]): void {
  const text = rows.map((row) => `${row.map(csvCell).join()}\r\n`).join("");
  save(`${label.toLowerCase().replace(/\W+/g, "-")}.csv`, new Blob(["\ufeff", text], { type: "text/csv" }));
}
