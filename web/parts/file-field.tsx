import type { JSX } from "preact";
import { useId } from "preact/hooks";

interface FileFieldProps {
  label: string;
  hint: string;
  file: File | undefined;
  onChoose(file: File): void;
  /** A bundled file that a newcomer can try. */
  example?: { name: string; load(): Promise<{ default: string }> };
}

export function FileButton({
  label,
  look,
  onChoose,
}: Pick<FileFieldProps, "label" | "onChoose"> & { look: string }): JSX.Element {
  const id = useId();
  return (
    <span>
      <input
        id={id}
        type="file"
        class="unseen"
        onChange={({ currentTarget }) => {
          const [chosen] = currentTarget.files ?? [];
          if (chosen) onChoose(chosen);
          // An input that still held the file would not report that the same file, mended, was chosen again.
          currentTarget.value = "";
        }}
      />
      <label for={id} class={look}>
        {label}
      </label>
    </span>
  );
}

export function FileField({ label, hint, file, onChoose, example }: FileFieldProps): JSX.Element {
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    const [dropped] = event.dataTransfer?.files ?? [];
    if (dropped) onChoose(dropped);
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the file input inside does the same by keyboard
    <div class="drop" onDragOver={(event) => event.preventDefault()} onDrop={drop}>
      <FileButton label={label} look="button second" onChoose={onChoose} />
      <p>{file ? <strong>{file.name}</strong> : <span class="muted">Or drop it here. {hint}</span>}</p>
      {example && !file && (
        <button
          type="button"
          class="link"
          onClick={async () => onChoose(new File([(await example.load()).default], example.name))}
        >
          Try a made-up example
        </button>
      )}
    </div>
  );
}
