function quote(word: string): string {
  return `'${word.replace(/'/g, "'\\''")}'`;
}

/**
 * A command for a POSIX shell that submits exactly this text. It goes through standard input, since
 * curl would take an argument that starts with @ for a file, and arguments are limited in size.
 */
export function curlCommand(text: string, url: string, needsToken: boolean): string {
  const header = needsToken ? ' -H "Authorization: Bearer $TOKEN"' : "";
  return `printf %s ${quote(text)} | curl -sS -g${header} --data-binary @- ${quote(url)}`;
}
