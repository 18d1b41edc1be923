import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { failedJob } from "../src/project/index.js";
import { capitalized, printable } from "../src/support/index.js";
import { isListed, type Definition } from "./definition.js";
import { DEFINITIONS } from "./definitions.js";
import { printError } from "./errors.js";
import { reportToActions } from "./github-actions.js";
import { checkOptionUse, watchValues } from "./option-use.js";
import { formatOf, type OutputOptions } from "./options.js";
import { EXIT, note } from "./output.js";
import { PROGRAM_NAME } from "./program-name.js";

const EXIT_CODES =
  "Exit codes: 0 done, 1 an input is invalid or the work failed, 3 the gate failed,\n64 wrong usage.";

const helpFooter = (examples: readonly string[]): string =>
  `\nExamples:\n${examples.map((example) => `  ${PROGRAM_NAME} schema ${example}\n`).join("")}\n${EXIT_CODES}`;

const commandList = (heading: string, isEveryday: boolean): string =>
  [
    heading,
    ...DEFINITIONS.filter((one) => (one.isEveryday ?? false) === isEveryday).map(
      ({ name, summary }) => `  ${name.padEnd(12)}${summary}`,
    ),
  ].join("\n");

const overview = (): string => `Usage: ${PROGRAM_NAME} schema <command> [options]

Plans and runs Omnigraph schema migrations.

${commandList("Everyday commands:", true)}

${commandList("Other commands:", false)}

Add --help to a command for its options. --version prints the planner's version.
Any other command, such as "load" or "schema apply", goes to the engine.
${helpFooter(["init --target ./graph.omni", "plan", "migrate --env production --rehearse"])}
`;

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
  const program = new Command(PROGRAM_NAME)
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    })
    .configureHelp({ formatHelp: overview });
  const schema = program.command("schema");

  for (const definition of DEFINITIONS) {
    const command = schema
      .command(definition.name)
      .description(`${capitalized(definition.summary)}.`)
      .configureHelp({
        visibleOptions: ({ options }) => options.filter((option) => isListed(definition, option)),
      })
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
    if (args[1] === "migrate" && thrown.message.includes("'--dry-run'"))
      note("To try the migration without writing to the graph, use --rehearse.");
    return thrown.exitCode === 0 ? EXIT.done : EXIT.usage;
  }
  return exitCode;
}
