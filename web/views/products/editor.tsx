import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { amend, type Parameters, under } from "../../address";
import { keyHeader, needsKey, type Outcome, request, useLatest, useLoaded } from "../../api";
import { today } from "../../format";
import { DraftForm, type ProductPublishInput } from "../../generated/operations";
import { answersInWords, ask } from "../../parts/answers";
import { CodeEditor } from "../../parts/code-editor";
import { FileButton } from "../../parts/file-field";
import { Answers, useTidyAnswers } from "../../parts/questions";
import { save } from "../../parts/save";
import { Empty, Failure, Loaded, Loading, Section } from "../../parts/status";
import { draftOf, keepDraft } from "../../private-parameters";
import { textOf } from "../../uploads";
import { Preview } from "./preview";
import { ProductRelease } from "./release";

const NEW_PLAN = `key: my-endowment
title: My endowment
effectiveFrom: ${today()}
tables:
  mortality: sult
loadings:
  single: { acquisition: 0.02 }
  instalment: { acquisition: 0.025, collection: 0.03 }
planTerms:
  currency: EUR
  interest: 0.02
  minAge: 20
  maxAge: 60
  minTerm: 10
  maxTerm: 30
  frequencies: [{ frequency: 12 }]
  surrenderCharges: [0.05, 0.02, 0]
  covers:
    - { key: death, pays: DEATH }
    - { key: maturity, pays: SURVIVAL }
`;

const SAMPLE = "sample.";

/** A stored version's file, to take effect no earlier than today. A copy gets a key of its own, so it replaces nothing. */
async function fileToEdit({ edit: key = "", version, as }: Parameters): Promise<Outcome<string>> {
  if (!key) return { data: NEW_PLAN };
  try {
    const address = `/export/products/${encodeURIComponent(key)}.yaml?${new URLSearchParams(version ? { version } : {})}`;
    const response = await fetch(address, { headers: await keyHeader() });
    if (!response.ok) {
      const [{ message, extensions }] = (await response.json()).errors;
      return { fault: { message, ...extensions } };
    }
    const file = (await response.text())
      .replace(/^#.*\n+/, "")
      .replace(/^reason: .*\n/m, "")
      .replace(/^effectiveFrom: "?([\d-]+)"?$/m, (line, day) => (day < today() ? `effectiveFrom: ${today()}` : line));
    return { data: as === "next" ? file : file.replace(/^key: .*$/m, `key: ${key}-copy`) };
  } catch {
    return { fault: { code: "UNAVAILABLE", message: "The server does not answer." } };
  }
}

function Editing({ first, draft, parameters }: { first: string; draft: string; parameters: Parameters }): JSX.Element {
  const [file, setFile] = useState(parameters.file ?? draftOf(draft) ?? first);
  const [isKept, setKept] = useState(true);
  const change = (text: string): void => {
    setFile(text);
    setKept(keepDraft(draft, text === first ? undefined : text));
  };
  // An address from an earlier release holds the file.
  useEffect(() => {
    if (parameters.file === undefined) return;
    change(parameters.file);
    amend({ file: undefined });
  }, []);
  const entered = under(SAMPLE, parameters);
  const outcome = useLoaded(JSON.stringify([file, entered]), () =>
    ask(
      (answers) => request(DraftForm, { file, answers }),
      ({ productDraft }) => productDraft?.product.questions,
      entered,
    ),
  );
  const asked = useLatest(outcome?.data);
  useTidyAnswers(outcome?.data, entered, SAMPLE);
  const input = outcome?.data?.form.productDraft?.input as ProductPublishInput | undefined;
  const { fault } = outcome ?? {};
  const isUnchecked = needsKey(fault) || fault?.code === "UNAVAILABLE";
  const problems = outcome && (isUnchecked ? "unchecked" : (fault?.problems ?? (fault ? [fault] : [])));
  return (
    <div class="editor">
      <div>
        <CodeEditor label="Product file" text={file} problems={problems} onInput={change} />
        <p class={isKept ? "muted" : "fault"}>
          {isKept
            ? "Ctrl+Space lists what may stand at the cursor. This tab keeps the file until you publish it or forget the key."
            : "The browser has no room to keep this file, so a reload would lose it. Save the file."}
        </p>
        <p class="actions">
          <button type="button" class="link" onClick={() => save(`${input?.key ?? "plan"}.yaml`, new Blob([file]))}>
            Save file
          </button>
          <FileButton label="Open a file" look="link" onChoose={async (chosen) => change(await textOf(chosen))} />
          {file !== first && (
            <button type="button" class="link" onClick={() => change(first)}>
              Start again
            </button>
          )}
        </p>
        <Section title="Store the product">
          <ProductRelease draft={draft} input={input} onStored={() => keepDraft(draft, undefined)} />
        </Section>
      </div>
      <div>
        {asked && (
          <details>
            <summary>The sample policy. {answersInWords(asked)}</summary>
            <div class="grid">
              <Answers asked={asked} prefix={SAMPLE} />
            </div>
          </details>
        )}
        {!outcome ? (
          <Loading />
        ) : outcome.fault ? (
          <Failure fault={outcome.fault} retries />
        ) : (
          <Preview file={file} asked={outcome.data} />
        )}
      </div>
    </div>
  );
}

export function Editor({ parameters }: { parameters: Parameters }): JSX.Element {
  const { edit: key, version, as } = parameters;
  const draft = JSON.stringify([key, version, as]);
  const outcome = useLoaded(draft, () => fileToEdit(parameters));
  return (
    <>
      <h1>{!key ? "A new plan" : as === "next" ? `The next version of ${key}` : `A copy of ${key}`}</h1>
      <Empty>
        The rate card and the reserves follow the file as you type. Nothing is stored until you propose or publish it.
      </Empty>
      <Loaded query={{ outcome }}>{(first) => <Editing first={first} draft={draft} parameters={parameters} />}</Loaded>
    </>
  );
}
