import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { failedJob } from "../src/project/index.js";
import { printable } from "../src/support/index.js";
import type { Definition } from "./definition.js";
import { DEFINITIONS } from "./definitions.js";
import { printError } from "./errors.js";
import { reportToActions } from "./github-actions.js";
import { checkOptionUse, watchValues } from "./option-use.js";
import { formatOf, type OutputOptions } from "./options.js";
import { EXIT } from "./output.js";
import { PROGRAM_NAME } from "./program-name.js";

const EXIT_CODES =
  "Exit codes: 0 done, 1 an input is unreadable or invalid, 3 the gate failed,\n64 wrong usage.";

const helpFooter = (examples: readonly string[]): string =>
  `\nExamples:\n${examples.map((example) => `  ${PROGRAM_NAME} schema ${example}\n`).join("")}\n${EXIT_CODES}`;

async function execute({ run }: Definition, command: Command, check: () => void): Promise<number> {
  const options = { ...command.opts<OutputOptions>(), program: PROGRAM_NAME };
  try {
    check();
    return await run(options as never, command.args);
  } catch (thrown) {
    return printError(thrown, formatOf(options));
  }
}

export async function runProgram(args: readonly string[]): Promise<number> {
  let exitCode: number = EXIT.done;
  const overview = `\nAny other command goes to the engine: OMNIGRAPH_BIN, or its omnigraph on PATH.\n${helpFooter(DEFINITIONS.flatMap(({ examples }) => examples.slice(0, 1)))}`;
  const program = new Command(PROGRAM_NAME)
    .description(
      "Plans Omnigraph schema migrations: what each change does to your data, and what the engine will do with it.",
    )
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    })
    .addHelpText("after", overview);
  const schema = program
    .command("schema")
    .description("plan, review and carry out schema changes")
    .addHelpText("after", overview);

  for (const definition of DEFINITIONS) {
    const command = schema
      .command(definition.name)
      .description(definition.summary)
      .addHelpText("after", helpFooter(definition.examples));
    if (definition.argument) command.addArgument(definition.argument);
    for (const option of definition.options()) command.addOption(option);
    const values = watchValues(command);
    command
      .showHelpAfterError(`Run "${PROGRAM_NAME} schema ${definition.name} --help" for its options.`)
      .action(async () => {
        exitCode = await execute(definition, command, () => checkOptionUse(command, values));
      });
  }

  try {
    await program.parseAsync(args, { from: "user" });
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) throw thrown;
    if (thrown.exitCode !== 0 && args[1] === "comment" && process.env.GITHUB_ACTIONS === "true")
      reportToActions(failedJob(thrown), process.stdout);
    return thrown.exitCode === 0 ? EXIT.done : EXIT.usage;
  }
  return exitCode;
}
