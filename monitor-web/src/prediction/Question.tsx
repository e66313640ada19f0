import { useState } from "preact/hooks";
import { parameter, setParameters } from "../app/router";
import { Button } from "../ui/Button";
import { numberProblem, readNumber, type NumberReader } from "../ui/numbers";
import { TextField } from "../ui/TextField";

export interface Field {
  name: string;
  title: string;
  /** Stands while the address does not name the field. */
  usual: string;
  /** A `list` is numbers parted by commas, where a comma cannot be a decimal sign. */
  kind?: "list" | "flag";
  read?: NumberReader;
}

const asked = (fields: readonly Field[]) => Object.fromEntries(fields.map(({ name, usual }) => [name, parameter(name) ?? usual]));

const valueOf = ({ kind, read = readNumber }: Field, text = "") => (kind ? text.trim() : String(read(text) ?? text.trim()));

/** The fields' values, from the address, so that a question can be shared. */
export const answers = (fields: readonly Field[], texts = asked(fields)) =>
  Object.fromEntries(fields.map((field) => [field.name, valueOf(field, texts[field.name])]));

/** A form for the address's parameters. What follows it is dimmed while it answers other values than the form shows. */
export function Question({ fields }: { fields: readonly Field[] }) {
  const current = JSON.stringify(answers(fields));
  const [typed, setTyped] = useState<{ over: string; texts: Record<string, string> }>();
  const texts = typed?.over === current ? typed.texts : asked(fields);
  const problemOf = ({ name, kind, read }: Field) => (kind ? "" : numberProblem(texts[name] ?? "", read));
  const type = (name: string, text: string) => setTyped({ over: current, texts: { ...texts, [name]: text } });
  const ask = (all: Record<string, string>) => {
    setTyped(undefined);
    setParameters(answers(fields, all));
  };
  const tick = (name: string, { checked, form }: HTMLInputElement) => {
    const text = checked ? "true" : "";
    if (form?.reportValidity()) ask({ ...texts, [name]: text });
    else type(name, text);
  };
  const edited = JSON.stringify(answers(fields, texts)) !== current;

  return (
    <form
      class={`question ${edited ? "edited" : ""}`}
      onSubmit={(event) => {
        event.preventDefault();
        ask(texts);
      }}
    >
      {fields.map((field) => {
        const { name, title, usual, kind } = field;
        return kind === "flag" ? (
          <label key={name} class="check">
            <input type="checkbox" checked={texts[name] === "true"} onChange={(event) => tick(name, event.currentTarget)} />
            {title}
          </label>
        ) : (
          <div key={name} class={kind}>
            <TextField
              label={title}
              required={usual !== ""}
              value={texts[name] ?? ""}
              problem={problemOf(field)}
              onInput={(text) => type(name, text)}
            />
          </div>
        );
      })}
      <Button label="Predict" tone="primary" submit />
      {edited && <span class="muted check">The figures below are for the earlier values.</span>}
    </form>
  );
}
