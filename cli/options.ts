// The options that commands share, declared once.
import { InvalidArgumentError, Option } from "commander";
import { findRelease, NEWEST, RELEASE_RANGE, type Release } from "../src/engine/releases.js";

export type Format = "text" | "json";

export interface OutputOptions {
  readonly format?: Format;
  readonly json?: boolean;
}

export interface PlanOptions extends OutputOptions {
  readonly schema: string;
  readonly accepted: string;
  readonly engine: Release;
  readonly diff?: boolean;
}

export const formatOf = ({ json, format = "text" }: OutputOptions): Format =>
  json ? "json" : format;

function parseRelease(version: string): Release {
  const release = findRelease(version);
  if (!release) throw new InvalidArgumentError(`Choose a release from ${RELEASE_RANGE}.`);
  return release;
}

export const engineOption = (): Option =>
  new Option("--engine <release>", `the release to predict, ${RELEASE_RANGE}`)
    .argParser(parseRelease)
    .default(NEWEST, NEWEST.name);

export const outputOptions = (formats: readonly Format[]): Option[] => [
  new Option("--format <format>", "the output's format").choices(formats),
  new Option("--json", "the same as --format json").conflicts("format"),
];

export const planOptions = (): Option[] => [
  new Option("--schema <file>", "the proposed schema").makeOptionMandatory(),
  new Option("--accepted <file>", "a file, or - for standard input").makeOptionMandatory(),
  engineOption(),
  ...outputOptions(["text", "json"]),
];
