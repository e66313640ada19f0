/** One word for a POSIX shell, whatever the text holds. */
export const quote = (text: string) => (/^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

interface Node {
  token: string;
  server: string;
  fingerprint: string | null;
  name: string;
  channel: string;
  input: string;
}

/** The line that starts a node. As a variable, the token stays out of the machine's list of processes. */
export function nodeCommand({ token, server, fingerprint, name, channel, input }: Node): string {
  // --channel splits at the first '=' that has no backslash, and takes a word that starts with '-' for a flag.
  const escaped = channel.replace(/=|^-/g, "\\$&");
  return [
    `FRAMEWATCH_TOKEN=${token} ./framewatch node --server ${quote(server)}`,
    ...(fingerprint ? [`--fingerprint ${fingerprint}`] : []),
    `--name${name.startsWith("-") ? "=" : " "}${quote(name)}`,
    `--data framewatch-node --channel ${quote(`${escaped}=${input}`)}`,
  ].join(" ");
}
