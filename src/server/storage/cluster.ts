import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  chownSync,
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { SetupError } from "../config.js";
import { type Account, postgresBinaries, postgresMajor, unprivilegedAccount } from "./postgres-binaries.js";

const USER = "graunt";
/** Far longer than a starting server takes to fill its pid file. */
const PID_WRITE_MS = 2000;

/** pg fills in what a URL leaves out from variables such as PGSSLMODE, which are meant for some other database. */
const CONNECTION = new URLSearchParams({
  sslmode: "disable",
  sslnegotiation: "postgres",
  options: "--search_path=public",
  replication: "false",
  client_encoding: "utf8",
});

/** The environment without those variables, which PostgreSQL's own programs read too. */
const ownEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PG")));

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = Object(probe.address());
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/**
 * The folder's password. Its file appears atomically, so that two servers which start at once agree on the password.
 */
function passwordIn(dataDir: string): string {
  const file = join(dataDir, "database-password");
  if (!existsSync(file)) {
    if (existsSync(join(dataDir, "postgres")))
      throw new SetupError(
        `${file} is missing, so the database beside it cannot be opened. Put it back from a copy of the folder.`,
      );
    const draft = `${file}.${process.pid}`;
    writeFileSync(draft, randomBytes(24).toString("hex"), { mode: 0o600, flush: true });
    try {
      linkSync(draft, file);
    } catch {
      if (!existsSync(file)) renameSync(draft, file);
    }
    rmSync(draft, { force: true });
  }
  return readFileSync(file, "utf8").trim();
}

/** The program that starts the server. On Windows only pg_ctl can, for an administrator: it drops the rights that PostgreSQL refuses. */
export type Launcher = "postgres" | "pg_ctl";
const USUAL_LAUNCHER: Launcher = process.platform === "win32" ? "pg_ctl" : "postgres";

/** The files and the process of the PostgreSQL in one data folder. */
export class Cluster {
  readonly #folder: string;
  readonly #pidFile: string;
  readonly logFile: string;
  #pgCtlSaid = "";

  private constructor(
    dataDir: string,
    private readonly password: string,
    private readonly binaries: string,
    private readonly account: Account | undefined,
    private readonly launcher: Launcher,
  ) {
    this.#folder = join(dataDir, "postgres");
    this.#pidFile = join(this.#folder, "postmaster.pid");
    this.logFile = join(dataDir, "postgres.log");
  }

  static async in(dataDir: string, launcher = USUAL_LAUNCHER): Promise<Cluster> {
    let password: string;
    try {
      mkdirSync(dataDir, { recursive: true, mode: 0o700 });
      password = passwordIn(dataDir);
    } catch (error) {
      throw error instanceof SetupError
        ? error
        : new SetupError(
            `The data folder ${dataDir} cannot be used (${Object(error).code}). Choose another with DATA_DIR.`,
          );
    }
    const account = unprivilegedAccount();
    const cluster = new Cluster(dataDir, password, postgresBinaries(account), account, launcher);
    if (!existsSync(cluster.#folder)) await cluster.#initialise();
    else if (account && statSync(cluster.#folder).uid !== account.uid)
      execFileSync("chown", ["-R", `${account.uid}:${account.gid}`, cluster.#folder]);
    cluster.#requireOwnMajor();
    return cluster;
  }

  /** One major version of PostgreSQL cannot read another's files. */
  #requireOwnMajor(): void {
    const file = join(this.#folder, "PG_VERSION");
    if (!existsSync(file)) return;
    const [theirs, ours] = [readFileSync(file, "utf8").trim(), postgresMajor()];
    if (theirs === ours) return;
    throw new SetupError(
      `${this.#folder} was written by PostgreSQL ${theirs}, and this Graunt brings PostgreSQL ${ours}. Nothing was changed. Run \`graunt backup\` with the release that wrote it, then \`graunt restore\` into a new DATA_DIR. Or serve the folder with a PostgreSQL ${theirs} of your own, and set DATABASE_URL.`,
    );
  }

  /** Root enters the folder before the account takes over, and /proc then names it with no need to pass its parents. */
  get #throughProc(): boolean {
    return this.account !== undefined && process.platform === "linux";
  }

  async #initialise(): Promise<void> {
    const staging = mkdtempSync(`${this.#folder}-new-`);
    const passwordFile = join(staging, "password");
    writeFileSync(passwordFile, this.password, { mode: 0o600 });
    for (const path of this.account ? [staging, passwordFile] : [])
      chownSync(path, this.account?.uid ?? 0, this.account?.gid ?? 0);
    const options = [
      "--auth=scram-sha-256",
      `--username=${USER}`,
      "--pwfile=password",
      "--encoding=UTF8",
      "--no-locale",
      "--no-instructions",
    ];
    try {
      // initdb's children change their folder, so they name ours through initdb's own pid, which the shell hands on.
      const initdb = join(this.binaries, "initdb");
      const [program = initdb, ...start] = this.#throughProc
        ? ["/bin/sh", "-c", 'exec "$0" -D "/proc/$$/cwd/data" "$@"', initdb]
        : [initdb, "-D", "data"];
      await promisify(execFile)(program, [...start, ...options], {
        ...this.account,
        cwd: staging,
        env: ownEnvironment(),
      });
      if (!existsSync(this.#folder)) renameSync(join(staging, "data"), this.#folder);
    } catch (error) {
      if (!existsSync(this.#folder))
        throw new SetupError(
          `The embedded PostgreSQL could not be set up: ${String(Object(error).stderr || error)
            .trim()
            .replace(/\s+/g, " ")}`,
        );
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }

  urlAt(port: number): string {
    return `postgresql://${USER}:${this.password}@127.0.0.1:${port}/postgres?${CONNECTION}`;
  }

  /** The server that the folder's own pid file names, if it is alive and really is this folder's. */
  running(): { pid: number; port: number } | undefined {
    const pidFile = this.#pidFile;
    try {
      const [pid = 0, , , port = 0] = readFileSync(pidFile, "utf8").split("\n").map(Number);
      if (pid <= 0) return undefined;
      if (process.platform !== "linux") return process.kill(pid, 0) ? { pid, port } : undefined;
      if (this.#worksHere(pid)) return { pid, port };
      // The pid is gone, or is another program's now, which PostgreSQL would take for a living server.
      if (existsSync(`/proc/${pid}`))
        writeFileSync(pidFile, readFileSync(pidFile, "utf8").replace(/^\d+/, String(2 ** 31 - 1)));
    } catch {
      // No pid file, or no such process.
    }
    return undefined;
  }

  #worksHere(pid: number): boolean {
    try {
      return readlinkSync(`/proc/${pid}/cwd`) === realpathSync(this.#folder);
    } catch (error) {
      // Root in a container may not look into another user's process. Its name and state must do then.
      return Object(error).code === "EACCES" && /\(postgres\) [^Z]/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    }
  }

  /** A server that is killed as it starts can leave its pid file empty, and PostgreSQL then never starts again. */
  #removeEmptyPidFile(): void {
    const found = statSync(this.#pidFile, { throwIfNoEntry: false });
    if (found?.size === 0 && Math.abs(Date.now() - found.mtimeMs) > PID_WRITE_MS)
      rmSync(this.#pidFile, { force: true });
  }

  /** Starts the server. The returned process lives at least until the server has started or has failed to start. */
  async launch(port?: number): Promise<ChildProcess> {
    this.#removeEmptyPidFile();
    const settings = {
      port: port ?? (await freePort()),
      listen_addresses: "127.0.0.1",
      unix_socket_directories: "",
      log_checkpoints: "off",
      log_min_error_statement: "panic",
    };
    const flags = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
    const child = this.launcher === "pg_ctl" ? this.#spawnPgCtl(flags) : this.#spawnPostgres(flags);
    child.unref();
    await once(child, "spawn");
    return child;
  }

  /** In a process group of its own, so that Ctrl-C reaches us first and requests can finish. */
  #spawnPostgres(flags: string[]): ChildProcess {
    const log = openSync(this.logFile, "a", 0o600);
    const child = spawn(
      join(this.binaries, "postgres"),
      ["-D", this.#throughProc ? "/proc/self/cwd" : this.#folder, ...flags],
      { ...this.account, cwd: this.#folder, env: ownEnvironment(), detached: true, stdio: ["ignore", log, log] },
    );
    closeSync(log);
    return child;
  }

  /**
   * pg_ctl makes the log file itself, so that the server may write to it with fewer rights. A child that shares no
   * stream with us gets a hidden console of its own on Windows, which Ctrl-C does not reach.
   */
  #spawnPgCtl(flags: string[]): ChildProcess {
    const child = spawn(
      join(this.binaries, "pg_ctl"),
      ["start", "--wait", "--log", this.logFile, "--options", flags.join(" ")],
      {
        ...this.account,
        cwd: this.#folder,
        env: { ...ownEnvironment(), PGDATA: this.#folder },
        stdio: ["ignore", "ignore", "pipe"],
        windowsHide: true,
      },
    );
    this.#pgCtlSaid = "";
    child.stderr.on("data", (text: Buffer) => {
      this.#pgCtlSaid += text;
    });
    // On Windows the server inherits the pipe, which would keep this process alive.
    child.once("exit", () => setImmediate(() => child.stderr.destroy()));
    return child;
  }

  /** Why the server did not start, in its own words or else in those of pg_ctl. */
  lastFault(): string | undefined {
    const logged = existsSync(this.logFile) ? readFileSync(this.logFile, "utf8").split(/\r?\n/) : [];
    return (
      logged.findLast((line) => /FATAL|PANIC|error/.test(line)) ??
      (this.#pgCtlSaid.trim().replace(/\s+/g, " ") || undefined)
    );
  }

  /** Asks for a fast shutdown, which rolls back open transactions and writes a checkpoint. */
  signalStop(pid: number): void {
    if (this.launcher === "pg_ctl")
      execFileSync(join(this.binaries, "pg_ctl"), ["kill", "INT", String(pid)], {
        ...this.account,
        cwd: this.#folder,
        windowsHide: true,
      });
    else process.kill(pid, "SIGINT");
  }
}
