import { Search } from "lucide-preact";

export function SearchBox({ label, value, onInput }: { label: string; value: string; onInput: (text: string) => void }) {
  return (
    <span class="search">
      <Search aria-hidden />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
    </span>
  );
}

/** True when each word of the search is in one of the texts. */
export function matches(search: string, ...texts: (string | null)[]): boolean {
  const all = texts.join(" ").toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}
