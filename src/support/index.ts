// Text, places in it, and errors: what every other folder needs.
export { cached } from "./cache.js";
export { compareDecimals, normalizeBound, normalizeDecimal, plainDecimal } from "./decimal.js";
export {
  error,
  fileWarning,
  isError,
  refused,
  reportFrom,
  SchemaError,
  shifted,
  suspect,
  toDiagnostic,
  toDiagnostics,
  type Diagnostic,
  type Finding,
  type OnFinding,
} from "./diagnostics.js";
export {
  applyEdits,
  blanksBefore,
  insert,
  move,
  remove,
  replace,
  startsLine,
  type Edit,
} from "./edits.js";
export {
  attempt,
  codeOf,
  fileError,
  ignoreBadInput,
  InputError,
  unlessBadInput,
  messageOf,
  UsageError,
} from "./errors.js";
export { fieldAt, isRecord, parseJson, textAt } from "./json.js";
export {
  checkLimit,
  LimitError,
  MAX_DATA_LINE_BYTES,
  MAX_SCHEMA_BYTES,
  megabytes,
  QUERY_LIMITS,
  SCHEMA_LIMITS,
} from "./limits.js";
export { addTo, compareText, groupBy, lastIndexAtMost, partition, sortedSet } from "./lists.js";
export {
  placeholderIn,
  PLACEHOLDERS,
  refusePlaceholders,
  sentenceForJson,
  type PlaceholderName,
} from "./placeholders.js";
export {
  commandForJson,
  commandLine,
  commandLines,
  flag,
  operand,
  shellWord,
  type Command,
  type NextStep,
} from "./shell.js";
export {
  BYTE_ORDER_MARK,
  hasConflictMarks,
  lineEndOf,
  locate,
  splitLines,
  type Encoding,
  type Location,
  type Source,
} from "./source.js";
export { createSpeller, didYouMean, nearest, type Speller } from "./spelling.js";
export {
  fitting,
  printable,
  printableJson,
  truncate,
  widthOf,
  withoutWorkflowCommands,
  wrap,
} from "./terminal.js";
export {
  capitalized,
  clip,
  counted,
  formatCount,
  having,
  listed,
  quote,
  yamlValue,
  type Phrase,
} from "./words.js";
