const longestName = 64;

/** What users save may have a slash in its name. Channels, nodes, users and tokens are `plain`, and may not. */
export type NameRule = "document" | "plain";

/** Why the server would refuse a name once it is trimmed, or "" if it would not. */
export function nameProblem(typed: string, rule: NameRule = "document"): string {
  const name = typed.trim();
  if (name === "") return "A name needs more than spaces.";
  if (name.length > longestName) return `The name has ${name.length} characters; the limit is ${longestName}.`;
  if (name === "." || name === "..") return `A name cannot be "${name}".`;
  if (name.includes(",")) return "A name cannot hold a comma.";
  if (/[\\\p{Cc}]/u.test(name)) return "A name cannot hold a backslash or a control character.";
  if (rule === "plain") return name.includes("/") ? "This name cannot hold a slash." : "";
  return /%2f/i.test(name) ? "%2F in a name stands for a slash; write the slash." : "";
}

/** Whether a name from an address means a stored one. Links of earlier releases have `%2F` for a slash. */
export const sameName = (stored: string, asked: string | null) => stored === asked || stored === asked?.replaceAll("%2F", "/");
