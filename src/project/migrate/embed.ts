// Computes the vectors that the converted rows still need, which appear as `[]` in the load files. The
// engine's `embed` fills every empty vector that it sees, so it is given only the texts of those rows.
import { rmSync } from "node:fs";
import type { EmbedFiles } from "../../engine/index.js";
import { eachLine, linesOf, replacePrivateFile, writeRows } from "../../io/index.js";
import { embedSpec, underLoadedNames, type EmbedRun } from "../../plan/index.js";
import { fieldAt, InputError, parseJson, printableJson } from "../../support/index.js";
import type { Job } from "./job.js";

/** One vector property of one type, with its names in the proposed schema and in the load file. */
interface Slot {
  readonly type: string;
  readonly vector: string;
  readonly text: string;
  readonly opening: string;
  /** The JSON text of the empty vector. It cannot occur inside a string, where quotes are escaped. */
  readonly awaited: string;
  readonly textInFile: string;
}

function slotsOf(run: EmbedRun, inFile: EmbedRun): Slot[] {
  return run.vectors.map((proposed, index) => {
    const { type, property } = inFile.vectors[index] ?? proposed;
    return {
      type: proposed.type.name,
      vector: proposed.property.name,
      text: proposed.property.annotations.embed?.source ?? "",
      opening: `{"type":"${type.name}",`,
      awaited: `"${property.name}":[]`,
      textInFile: property.annotations.embed?.source ?? "",
    };
  });
}

const slotIn = (line: string, slots: readonly Slot[]): Slot | undefined =>
  slots.find(({ opening, awaited }) => line.startsWith(opening) && line.includes(awaited));

/** Writes the texts that need a vector to `out`, and returns how many there are. */
async function writeTexts(file: string, slots: readonly Slot[], out: string): Promise<number> {
  let count = 0;
  await writeRows(out, (write) =>
    eachLine(file, (line) => {
      const slot = slotIn(line, slots);
      if (!slot) return;
      const text = fieldAt(parseJson(line), "data", slot.textInFile) ?? null;
      write(`${JSON.stringify({ type: slot.type, data: { [slot.text]: text } })}\n`);
      count++;
    }),
  );
  return count;
}

/** Puts the computed vectors into `file`. `answered` lists them in the same order as the texts. */
async function fillVectors(file: string, slots: readonly Slot[], answered: string): Promise<void> {
  const answers = linesOf(answered);
  async function filled(line: string, slot: Slot): Promise<string> {
    const vector = fieldAt(parseJson((await answers.next()).value ?? ""), "data", slot.vector);
    if (!Array.isArray(vector) || vector.length === 0)
      throw new InputError(
        `The engine computed no vector for ${slot.type}.${slot.vector} in some row. If the row's ${slot.text} is blank, give it a text, or make the vector optional.`,
      );
    return line.replace(slot.awaited, slot.awaited.replace("[]", JSON.stringify(vector)));
  }
  await writeRows(file, (write) =>
    eachLine(file, (line) => {
      const slot = slotIn(line, slots);
      return slot ? filled(line, slot).then((text) => write(`${text}\n`)) : write(`${line}\n`);
    }),
  ).finally(() => answers.return(undefined));
}

export async function embedVectors({ migration, run, site, listener }: Job): Promise<void> {
  listener.step("Compute the vectors whose text is new or changed.");
  const files: EmbedFiles = {
    input: run.path("texts.jsonl"),
    output: run.path("vectors.jsonl"),
    spec: run.path("embed.json"),
  };
  for (const file of (run.journal().loads ?? []).map(run.path)) {
    for (const one of migration.runs) {
      const slots = slotsOf(one, underLoadedNames(one, migration));
      if ((await writeTexts(file, slots, files.input)) === 0) continue;
      replacePrivateFile(files.spec, `${printableJson(embedSpec(one))}\n`);
      await site.embed(files, one.model);
      await fillVectors(file, slots, files.output);
      run.record({}, file);
    }
  }
  for (const file of [files.input, files.output, files.spec]) rmSync(file, { force: true });
}
