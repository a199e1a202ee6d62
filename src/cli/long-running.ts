import { setFlagsFromString } from "node:v8";

const PARENT_CHECK_MS = 200;

export function tuneRuntime(): void {
  // graphql-js runs slow checks of its own classes in any other mode.
  process.env.NODE_ENV ??= "production";
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  setFlagsFromString("--heap-growing-percent=30");
}

export function whenStopAsked(): Promise<string> {
  return new Promise((resolve) => {
    // The handlers stay, because npm passes on a Ctrl-C that the terminal has already sent.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => resolve(signal));
    // npm passes a signal to its shell alone, and Debian's dies of it without telling its child.
    if (["start", "npx"].includes(process.env.npm_lifecycle_event ?? "")) {
      const shell = process.ppid;
      setInterval(() => process.ppid === shell || resolve("the end of npm"), PARENT_CHECK_MS).unref();
    }
  });
}
