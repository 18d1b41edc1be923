/** The command under "Next:" in some output, as one line. It is undefined if that step has no command. */
export const nextCommand = (output) =>
  /^Next: .*(?:\n {6}.*)*\n {2}(omnigraph.*(?:(?<=\\)\n.*)*)/m
    .exec(output)?.[1]
    .replace(/ \\\n +/g, " ")
    .replaceAll("\\\n", "");
